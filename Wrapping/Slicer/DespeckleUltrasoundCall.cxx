#include "DespeckleUltrasoundCall.h"

#include "DespeckleUltrasoundXml.h"
#include "despeckleOptionFile.h"

#include <set>

namespace despeckle::slicer
{
Call::Call(const std::vector<std::string> & words)
{
  std::set<std::string> switches{ "all_pixels", "live", "xml", "help" };
  std::set<std::string> valued{
    "third_axis", "mask", "tissue", "frame", "loaded_from", "returnparameterfile", "processinformationaddress"
  };
  Settings defaults;
  for (const Parameter & option : defaults.Describe())
  {
    (option.GetKind() == Parameter::Kind::Flag ? switches : valued).insert(option.GetName());
  }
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
      m_Flags[flag] = "true";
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
    const std::string text = Value(parameter.GetName());
    parameter.SetValue(parameter.MayBeAutomatic() && text == AutomaticNumber ? Parameter::Automatic : text);
  }
}

FilterOptions
Call::GetOptions() const
{
  FilterOptions options;
  Settings &    settings = options.settings;
  for (const Parameter & option : settings.Describe())
  {
    if (option.GetKind() != Parameter::Kind::File)
    {
      Read(option);
    }
    else if (const fs::path path = fs::u8path(Value(option.GetName())); !path.empty())
    {
      options.LoadFile(option.GetName(), path, ReadOptionFile(path));
    }
  }
  Read(ThirdAxisParameter(options.thirdAxis));
  options.maskFile = fs::u8path(Value("mask"));
  options.maskMode =
    Has("mask") ? Masking::Mode::Given : (Has("all_pixels") ? Masking::Mode::None : Masking::Mode::Automatic);
  const Method & method = FindMethod(settings.method);
  for (const Parameter & parameter : method.newOptions().parameters)
  {
    if (const std::string flag = FlagOf(method, parameter); Has(flag))
    {
      settings.parameters[parameter.GetName()] = Value(flag);
    }
  }
  settings.Verify();
  return options;
}
} // namespace despeckle::slicer
