#include "despeckleMethods.h"

#include <cmath>
#include <stdexcept>
#include <tuple>

namespace despeckle
{
const Parameter *
MethodOptions::Find(const std::string & name) const
{
  const auto found = std::find_if(
    parameters.begin(), parameters.end(), [&](const Parameter & parameter) { return parameter.GetName() == name; });
  return found == parameters.end() ? nullptr : &*found;
}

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

Parameter
LookParameter(Look & look)
{
  return { "look",
           look,
           { "clean", "natural" },
           "clean is for algorithms and rendering; natural, for reading, keeps some texture and all bright echoes." };
}

std::string
NameOf(Look look)
{
  return LookParameter(look).GetValue();
}

void
Settings::Verify() const
{
  if (!(strength >= 0 && strength <= 2))
  {
    throw std::invalid_argument("strength is " + FormatNumber(strength) + ", but must be from 0 to 2");
  }
  if (NeighboursInUse() < 0 || NeighboursInUse() > MostNeighbours)
  {
    throw std::invalid_argument("neighbours is " + std::to_string(NeighboursInUse()) + ", but must be from 0 to " +
                                std::to_string(MostNeighbours));
  }
  Look known{};
  LookParameter(known).Verify(NameOf(look));
  const Method & chosen = FindMethod(method);
  if (asPublished && !chosen.hasPublishedMode)
  {
    throw std::invalid_argument("the method " + method + " has no published mode; name one that has");
  }
  OptionsFor(chosen);
}

Coordinate
Settings::NeighboursInUse() const
{
  return neighbours.value_or(method == AutomaticMethod ? 4 : 0);
}

bool
Settings::operator==(const Settings & other) const
{
  const auto fields = [](const Settings & of) {
    return std::tie(
      of.method, of.strength, of.asPublished, of.parameters, of.model, of.wantsLabels, of.look, of.neighbours);
  };
  return fields(*this) == fields(other);
}

std::string
Settings::ReasonForSlices(const Survey::Spacing & spacing) const
{
  // From about here on, the next slice misleads more than it tells.
  constexpr double farApart = 4.5;
  const unsigned   given = model && model->HasSpeckle() ? model->GetDimension() : 0;
  const double     pixel = std::sqrt(spacing[0] * spacing[1]);
  if (FindMethod(method).isPlanar)
  {
    return method + " is 2D";
  }
  if (pixel > 0 && spacing[2] > farApart * pixel && given != 3 && !asPublished)
  {
    return "its slices are over " + FormatNumber(farApart) + " pixels apart";
  }
  return method == "learned" && given == 2 ? "the model is 2D" : "";
}

Survey
Settings::SurveyOf(Survey::Subject subject) const
{
  subject.dimensions = ReasonForSlices(subject.spacing).empty() ? subject.dimensions : 2;
  subject.model = model;
  subject.strength = strength;
  subject.asPublished = asPublished;
  return Survey(std::move(subject));
}

const Method &
Settings::Resolve() const
{
  return FindMethod(method == AutomaticMethod ? "learned" : method);
}

MethodOptions
Settings::OptionsFor(const Method & chosen, double megahertz) const
{
  MethodOptions options = chosen.newOptions();
  for (const auto & [name, value] : parameters)
  {
    const Parameter * parameter = options.Find(name);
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
  const Parameter * frequency = options.Find("probe_frequency");
  if (frequency != nullptr && frequency->GetValue() == "0" && megahertz > 0 &&
      megahertz <= frequency->GetLimits().highest)
  {
    frequency->SetValue(FormatNumber(megahertz));
  }
  return options;
}

std::string
Settings::Describe(const Method & chosen, double megahertz) const
{
  std::string text =
    "method=" + chosen.name + " strength=" + FormatNumber(strength) + (asPublished ? " as_published" : "");
  text += NeighboursInUse() > 0 ? " neighbours=" + std::to_string(NeighboursInUse()) : "";
  text += chosen.modelVersion.empty() ? "" : " weights=" + chosen.modelVersion;
  for (const Parameter & parameter : OptionsFor(chosen, megahertz).parameters)
  {
    text += " " + parameter.GetName() + "=" + parameter.GetValue();
  }
  return text;
}
} // namespace despeckle
