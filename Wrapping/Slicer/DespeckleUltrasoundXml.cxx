#include "DespeckleUltrasoundXml.h"

namespace despeckle::slicer
{
namespace
{
std::string
Leaf(const std::string & tag, const std::string & text)
{
  std::string escaped;
  for (const char letter : text)
  {
    if (letter == '&' || letter == '<' || letter == '>')
    {
      escaped += "&#" + std::to_string(letter) + ";";
    }
    else
    {
      escaped += letter;
    }
  }
  return "<" + tag + ">" + escaped + "</" + tag + ">\n";
}

std::string
Element(const std::string & tag, const std::string & children, const std::string & attributes = {})
{
  return "<" + tag + attributes + ">\n" + children + "</" + tag + ">\n";
}

std::string
Named(const std::string & name, const std::string & label, const std::string & description)
{
  return Leaf("name", name) + Leaf("label", label) + Leaf("description", description);
}

std::string
Flagged(const std::string & name, const std::string & label, const std::string & description)
{
  return Named(name, label, description) + Leaf("longflag", name);
}

/** A slider, unless the limits are so far apart that only a typed number is of use. */
std::string
Number(const char * type, const std::string & children, const Parameter::Limits & limits, const char * step)
{
  const std::string constraints =
    Leaf("minimum", FormatNumber(limits.lowest)) + Leaf("maximum", FormatNumber(limits.highest)) + Leaf("step", step);
  return Element(type, children + (limits.highest - limits.lowest < 1e4 ? Element("constraints", constraints) : ""));
}

std::string
Group(const std::string & label, const std::string & description, const std::string & children, bool advanced = false)
{
  return Element("parameters",
                 Leaf("label", label) + Leaf("description", description) + children,
                 advanced ? " advanced=\"true\"" : "");
}

/** In words, where the name is a paper's symbol. */
std::string
LabelOf(const Parameter & parameter)
{
  const std::map<std::string, std::string> symbols{ { "sigma_u", "speckle_deviation" },
                                                    { "gamma", "speckle_exponent" },
                                                    { "sigma", "width" },
                                                    { "domain_sigma", "width" },
                                                    { "range_sigma", "width_in_brightness" } };
  const auto                               symbol = symbols.find(parameter.GetName());
  std::string                              label = symbol != symbols.end() ? symbol->second : parameter.GetName();
  std::replace(label.begin(), label.end(), '_', ' ');
  label[0] = static_cast<char>(std::toupper(label[0]));
  const std::string & unit = parameter.GetUnit();
  const bool          saysMore = !unit.empty() && unit != parameter.GetName() && unit.find('^') == std::string::npos;
  return saysMore ? label + " (" + unit + ")" : label;
}

std::string
ParameterXml(const Parameter & parameter, const std::string & flag, const std::string & label, const std::string & help)
{
  using Kind = Parameter::Kind;
  const Kind kind = parameter.GetKind();
  if (kind == Kind::File)
  {
    return Element("file", Flagged(flag, label, help) + Leaf("channel", "input"));
  }
  if (parameter.MayBeAutomatic())
  {
    return Number("integer",
                  Flagged(flag, label, help + " " + AutomaticNumber + " leaves it unset.") +
                    Leaf("default", AutomaticNumber),
                  { NumberIn(AutomaticNumber), parameter.GetLimits().highest },
                  "1");
  }
  std::string children = Flagged(flag, label, help) + Leaf("default", parameter.GetValue());
  if (kind == Kind::Integer || kind == Kind::Number)
  {
    const bool whole = kind == Kind::Integer;
    return Number(whole ? "integer" : "double", children, parameter.GetLimits(), whole ? "1" : "0.01");
  }
  if (kind == Kind::Flag)
  {
    return Element("boolean", children);
  }
  for (const std::string & choice : parameter.GetChoices())
  {
    children += Leaf("element", choice);
  }
  return Element("string-enumeration", children);
}

std::string
ParameterXml(const Parameter & parameter)
{
  return ParameterXml(parameter, parameter.GetName(), LabelOf(parameter), parameter.GetHelp());
}

std::string
VolumesXml()
{
  const std::string anyType = " type=\"any\"";
  return Element("image",
                 Named("input_volume",
                       "Input volume",
                       "A grey or RGB picture or volume. For a sequence, use the module Despeckle.") +
                   Leaf("channel", "input") + Leaf("index", "0"),
                 anyType) +
         Element("image",
                 Named("output_volume",
                       "Output volume",
                       "It has the input's geometry and type, so colour needs a VectorVolume. What is made of RF lines "
                       "has 8 bits.") +
                   Leaf("channel", "output") + Leaf("index", "1"),
                 anyType + " reference=\"input_volume\"");
}

/** The options in plain sight, or the rest. The method is neither, since its parameters must follow it. */
std::string
SettingsXml(bool inSight)
{
  Settings    settings;
  std::string xml;
  for (const Parameter & option : settings.Describe())
  {
    const std::string & name = option.GetName();
    xml += name != "method" && (name == "look" || name == "exam" || name == "strength") == inSight
             ? ParameterXml(option)
             : "";
  }
  return xml;
}

std::string
MethodXml()
{
  Settings    settings;
  std::string summaries;
  for (const Method & row : Methods())
  {
    summaries += row.name + ": " + row.summary + "\n";
  }
  return ParameterXml(settings.Option("method"), "method", "Method", summaries);
}

std::string
AdvancedXml()
{
  FilterOptions::ThirdAxis thirdAxis{};
  const std::string        hidden = " hidden=\"true\"";
  const std::string        labelMap = " type=\"label\"";
  return Element("image",
                 Flagged("mask", "Mask", "Only labelled voxels are filtered. Without a mask, the tissue is found.") +
                   Leaf("channel", "input"),
                 labelMap) +
         Element("image",
                 Flagged("tissue", "Tissue", "Optional. It gets 1 where a voxel was open to change.") +
                   Leaf("channel", "output"),
                 labelMap + " reference=\"input_volume\"") +
         ParameterXml(ThirdAxisParameter(thirdAxis)) +
         Element("integer",
                 Flagged("frame", "Frame", "For a preview: only this frame of a sequence, from 0. -1 is all.") +
                   Leaf("default", "-1"),
                 hidden) +
         Element(
           "file",
           Flagged("loaded_from", "Loaded from", "The input's own file, which may say that its slices are frames.") +
             Leaf("channel", "input"),
           hidden) +
         Element("boolean",
                 Flagged("all_pixels", "All pixels", "Without a mask: filter text and background too.") +
                   Leaf("default", "false")) +
         SettingsXml(false) + MethodXml();
}

/** The scripted module tells by the label whose parameter each is. On one line, the labels would fill the panel. */
std::string
MethodsXml()
{
  std::string xml;
  for (const Method & method : Methods())
  {
    for (const Parameter & parameter : method.newOptions().parameters)
    {
      xml += ParameterXml(
        parameter, FlagOf(method, parameter), method.name + ":\n" + LabelOf(parameter), parameter.GetHelp());
    }
  }
  return xml;
}

std::string
ResultsXml()
{
  std::string xml;
  for (const auto & [name, label, description] :
       { std::array{ "speckle_size",
                     "Speckle size",
                     "The geometric mean of width and height, in the units of the spacing. 0 if there is no speckle." },
         std::array{
           "speckle_width", "Speckle width", "The width at half height of its autocorrelation, along the first axis." },
         std::array{ "speckle_height", "Speckle height", "The same along the second axis." } })
  {
    xml += Element("double", Named(name, label, description) + Leaf("channel", "output") + Leaf("default", "0"));
  }
  return xml + Element("string", Named("method_used", "Method used", "What auto picked.") + Leaf("channel", "output"));
}
} // namespace

std::string
FlagOf(const Method & method, const Parameter & parameter)
{
  std::string flag = method.name + "_" + parameter.GetName();
  std::replace(flag.begin(), flag.end(), '-', '_');
  return flag;
}

Parameter
ThirdAxisParameter(FilterOptions::ThirdAxis & value)
{
  return { "third_axis",
           value,
           { "auto", "volume", "frames" },
           "Whether the slices make up a volume, or are the frames of a clip. With auto, the input says." };
}

std::string
ModuleXml()
{
  const std::string about =
    Leaf("category", "Filtering.Denoising") + Leaf("title", "Despeckle Ultrasound") +
    Leaf("description",
         "Removes speckle from ultrasound, with no tuning. Text, calipers and colour flow keep "
         "their values. For sequences and a preview, use the module Despeckle. Not clinically validated.") +
    Leaf("version", Release()) + Leaf("license", "Apache-2.0") + Leaf("contributor", "The ITKDespeckle contributors");
  return "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n" +
         Element("executable",
                 about + Group("Volumes", "What to filter.", VolumesXml()) +
                   Group("Filter", "How to filter it.", SettingsXml(true)) +
                   Group("Measured", "What the filter found.", ResultsXml()) +
                   Group("Advanced", "A mask, and another method.", AdvancedXml(), true) +
                   Group("Parameters of the methods", "Only those of the chosen method count.", MethodsXml(), true));
}
} // namespace despeckle::slicer
