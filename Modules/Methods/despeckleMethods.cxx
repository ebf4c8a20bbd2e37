#include "despeckleMethods.h"

#include <stdexcept>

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
  Look known{};
  LookParameter(known).Verify(NameOf(look));
  const Method & chosen = FindMethod(method);
  if (asPublished && !chosen.hasPublishedMode)
  {
    throw std::invalid_argument("the method " + method + " has no published mode; name one that has");
  }
  OptionsFor(chosen);
}

Survey
Settings::SurveyOf(const Box &                        image,
                   bool                               isVolume,
                   bool                               mayHaveGaps,
                   std::function<Masked(const Box &)> fetch,
                   const Workers &                    workers) const
{
  return Survey({ image,
                  isVolume && !FindMethod(method).isPlanar ? 3U : 2U,
                  mayHaveGaps,
                  std::move(fetch),
                  model,
                  strength,
                  asPublished,
                  workers });
}

const Method &
Settings::Resolve(Survey & survey) const
{
  if (method != AutomaticMethod)
  {
    return FindMethod(method);
  }
  return FindMethod(survey.Dimensions() == 2 ? "learned" : "llmmse");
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
  text += chosen.modelVersion.empty() ? "" : " weights=" + chosen.modelVersion;
  for (const Parameter & parameter : OptionsFor(chosen, megahertz).parameters)
  {
    text += " " + parameter.GetName() + "=" + parameter.GetValue();
  }
  return text;
}
} // namespace despeckle
