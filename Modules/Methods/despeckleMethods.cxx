#include "despeckleMethods.h"

#include <cmath>
#include <stdexcept>

namespace despeckle
{
const Method &
FindMethod(const std::string & name)
{
  std::string names;
  for (const Method & method : Methods())
  {
    if (method.name == name)
    {
      return method;
    }
    names += (names.empty() ? "" : ", ") + method.name;
  }
  throw std::invalid_argument("method is \"" + name + "\", but must be one of " + names);
}

std::string
ReasonForSlices(const Settings & settings, const Survey::Spacing & spacing)
{
  // From about here on, the next slice misleads more than it tells.
  constexpr double farApart = 4.5;
  const Method &   method = MethodOf(settings);
  const auto &     model = settings.model;
  const unsigned   given = model && model->HasSpeckle() ? model->GetDimension() : 0;
  const double     pixel = std::sqrt(spacing[0] * spacing[1]);
  if (method.isPlanar)
  {
    return method.name + " is 2D";
  }
  if (pixel > 0 && spacing[2] > farApart * pixel && given != 3 && !settings.asPublished)
  {
    return "its slices are over " + FormatNumber(farApart) + " pixels apart";
  }
  return method.usesNetworks && given == 2 ? "the model is 2D" : "";
}

Survey
SurveyOf(const Settings & settings, Survey::Subject subject)
{
  subject.dimensions = ReasonForSlices(settings, subject.spacing).empty() ? subject.dimensions : 2;
  subject.model = settings.model;
  subject.strength = settings.strength;
  subject.asPublished = settings.asPublished;
  subject.weights = settings.weights;
  return Survey(std::move(subject));
}

const Method &
MethodOf(const Settings & settings)
{
  return FindMethod(settings.method == Parameter::Automatic ? "learned" : settings.method);
}

bool
FollowsRawness(const Settings & settings)
{
  const Method &      method = MethodOf(settings);
  const MethodOptions defaults = method.newOptions();
  const MethodOptions given = OptionsFor(settings, method, 0);
  const auto          isSame = [](const Parameter & a, const Parameter & b) { return a.GetValue() == b.GetValue(); };
  return method.hasPublishedMode
           ? !settings.asPublished
           : std::equal(given.parameters.begin(), given.parameters.end(), defaults.parameters.begin(), isSame);
}

MethodOptions
OptionsFor(const Settings & settings, const Method & chosen, double megahertz)
{
  MethodOptions options = chosen.newOptions();
  for (const auto & [name, value] : settings.parameters)
  {
    const Parameter * parameter = FindParameter(options.parameters, name);
    if (parameter == nullptr)
    {
      std::string message = "the method " + chosen.name + " has no parameter \"" + name + "\"";
      for (const Parameter & known : options.parameters)
      {
        message += (&known == options.parameters.data() ? "; it has " : ", ") + known.GetName();
      }
      throw std::invalid_argument(options.parameters.empty() ? message + "; name a method that has" : message);
    }
    parameter->SetValue(value);
  }
  const Parameter * frequency = FindParameter(options.parameters, "probe_frequency");
  if (frequency != nullptr && frequency->GetValue() == "0" && megahertz > 0 &&
      megahertz <= frequency->GetLimits().highest)
  {
    frequency->SetValue(FormatNumber(megahertz));
  }
  return options;
}
} // namespace despeckle
