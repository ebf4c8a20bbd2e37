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
Switch(const std::string & name, const std::string & label, const std::string & description)
{
  return Element("boolean", Flagged(name, label, description) + Leaf("default", "false"));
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
ParameterXml(const Parameter & parameter, const std::string & flag, const std::string & label)
{
  std::string children = Flagged(flag, label, parameter.GetHelp()) + Leaf("default", parameter.GetValue());
  for (const std::string & choice : parameter.GetChoices())
  {
    children += Leaf("element", choice);
  }
  if (parameter.GetKind() == Parameter::Kind::Choice)
  {
    return Element("string-enumeration", children);
  }
  const bool whole = parameter.GetKind() == Parameter::Kind::Integer;
  return Number(whole ? "integer" : "double", children, parameter.GetLimits(), whole ? "1" : "0.01");
}

std::string
ParameterXml(const Parameter & parameter)
{
  return ParameterXml(parameter, parameter.GetName(), LabelOf(parameter));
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

std::string
FilterXml()
{
  Look   look{};
  double strength = 1;
  return ParameterXml(LookParameter(look)) + ParameterXml(StrengthParameter(strength));
}

std::string
AdvancedXml()
{
  std::string              method = AutomaticMethod;
  std::string              thirdAxis = "auto";
  std::vector<std::string> names;
  std::string              summaries;
  for (const Method & row : Methods())
  {
    names.push_back(row.name);
    summaries += row.name + ": " + row.summary + "\n";
  }
  const std::string labelMap = " type=\"label\"";
  return Element("image",
                 Flagged("mask", "Mask", "Only labelled voxels are filtered. Without a mask, the tissue is found.") +
                   Leaf("channel", "input"),
                 labelMap) +
         Element("image",
                 Flagged("tissue", "Tissue", "Optional. It gets 1 where a voxel was open to change.") +
                   Leaf("channel", "output"),
                 labelMap + " reference=\"input_volume\"") +
         ParameterXml(ThirdAxisParameter(thirdAxis)) +
         Number(
           "integer",
           Flagged("neighbours",
                   "Neighbours",
                   "The frames on each side that a clip's frame is averaged with. -1 is 4 for auto, and otherwise 0.") +
             Leaf("default", "-1"),
           { -1, Settings::MostNeighbours },
           "1") +
         Element("integer",
                 Flagged("frame", "Frame", "For a preview: only this frame of a sequence, from 0. -1 is all.") +
                   Leaf("default", "-1"),
                 " hidden=\"true\"") +
         Switch("all_pixels", "All pixels", "Without a mask: filter text and background too.") +
         Switch("as_published", "As published", "Follow the method's paper, which assumes white noise.") +
         ParameterXml({ "method", method, names, summaries });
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
      xml += ParameterXml(parameter, FlagOf(method, parameter), method.name + ":\n" + LabelOf(parameter));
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
StrengthParameter(double & value)
{
  return {
    "strength", value, { 0, 2 }, "", "0 returns the input, 1 is the measured optimum, and up to 2 smooths more."
  };
}

Parameter
ThirdAxisParameter(std::string & value)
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
    Leaf("version", DESPECKLE_RELEASE) + Leaf("license", "Apache-2.0") +
    Leaf("contributor", "The ITKDespeckle contributors");
  return "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n" +
         Element("executable",
                 about + Group("Volumes", "What to filter.", VolumesXml()) +
                   Group("Filter", "How to filter it.", FilterXml()) +
                   Group("Measured", "What the filter found.", ResultsXml()) +
                   Group("Advanced", "A mask, and another method.", AdvancedXml(), true) +
                   Group("Parameters of the methods", "Only those of the chosen method count.", MethodsXml(), true));
}
} // namespace despeckle::slicer
