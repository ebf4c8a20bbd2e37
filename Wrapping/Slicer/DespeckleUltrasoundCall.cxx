#include "DespeckleUltrasoundCall.h"

#include "DespeckleUltrasoundXml.h"

#include <set>

namespace despeckle::slicer
{
Call::Call(const std::vector<std::string> & words)
{
  const std::set<std::string> switches{ "as_published", "all_pixels", "xml", "help" };
  std::set<std::string>       valued{ "method", "look",   "strength", "neighbours",          "third_axis",
                                "mask",   "tissue", "frame",    "returnparameterfile", "processinformationaddress" };
  for (const Method & method : Methods())
  {
    for (const Parameter & parameter : method.newOptions().parameters)
    {
      valued.insert(FlagOf(method, parameter));
    }
  }
  for (std::size_t k = 0; k < words.size(); ++k)
  {
    const std::string flag = words[k].rfind("--", 0) == 0 ? words[k].substr(2) : "";
    if (flag.empty())
    {
      m_Files.push_back(words[k]);
    }
    else if (switches.count(flag) > 0)
    {
      m_Flags[flag];
    }
    else if (valued.count(flag) > 0 && k + 1 < words.size())
    {
      m_Flags[flag] = words[++k];
    }
    else
    {
      throw std::invalid_argument(words[k] +
                                  (valued.count(flag) > 0 ? " needs a value" : " is not a flag of this module"));
    }
  }
}

std::string
Call::Value(const std::string & flag) const
{
  return Has(flag) ? m_Flags.at(flag) : "";
}

void
Call::Read(const Parameter & parameter) const
{
  if (Has(parameter.GetName()))
  {
    parameter.SetValue(Value(parameter.GetName()));
  }
}

Settings
Call::GetSettings() const
{
  Settings settings;
  settings.method = Has("method") ? Value("method") : settings.method;
  Read(StrengthParameter(settings.strength));
  Read(LookParameter(settings.look));
  double neighbours = -1;
  Read({ "neighbours", neighbours, { -1, Settings::MostNeighbours }, "", "" });
  settings.neighbours = neighbours < 0 ? std::nullopt : std::optional(std::lround(neighbours));
  settings.asPublished = Has("as_published");
  const Method & method = FindMethod(settings.method);
  for (const Parameter & parameter : method.newOptions().parameters)
  {
    if (const std::string flag = FlagOf(method, parameter); Has(flag))
    {
      settings.parameters[parameter.GetName()] = Value(flag);
    }
  }
  settings.Verify();
  return settings;
}
} // namespace despeckle::slicer
