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

std::string
Choice(std::string children, const std::string & initial, const std::vector<std::string> & choices)
{
  children += Leaf("default", initial);
  for (const std::string & choice : choices)
  {
    children += Leaf("element", choice);
  }
  return Element("string-enumeration", children);
}

std::string
Number(const char *              type,
       const std::string &       children,
       const std::string &       initial,
       const Parameter::Limits & limits,
       const char *              step)
{
  const std::string constraints =
    Leaf("minimum", FormatNumber(limits.lowest)) + Leaf("maximum", FormatNumber(limits.highest)) + Leaf("step", step);
  return Element(type, children + Leaf("default", initial) + Element("constraints", constraints));
}

std::string
Group(const std::string & label, const std::string & description, const std::string & children, bool advanced = false)
{
  return Element("parameters",
                 Leaf("label", label) + Leaf("description", description) + children,
                 advanced ? " advanced=\"true\"" : "");
}

std::string
ParameterXml(const Method & method, const Parameter & parameter)
{
  const std::string label = parameter.GetName() + (parameter.GetUnit().empty() ? "" : " (" + parameter.GetUnit() + ")");
  const std::string children = Flagged(FlagOf(method, parameter), label, parameter.GetHelp());
  if (parameter.GetKind() == Parameter::Kind::Choice)
  {
    return Choice(children, parameter.GetValue(), parameter.GetChoices());
  }
  const bool whole = parameter.GetKind() == Parameter::Kind::Integer;
  return Number(
    whole ? "integer" : "double", children, parameter.GetValue(), parameter.GetLimits(), whole ? "1" : "0.001");
}

std::string
VolumesXml()
{
  const std::string anyType = " type=\"any\"";
  return Element("image",
                 Named("input_volume", "Input volume", "A grey or RGB ultrasound picture, clip or volume.") +
                   Leaf("channel", "input") + Leaf("index", "0"),
                 anyType) +
         Element("image",
                 Named("output_volume",
                       "Output volume",
                       "It has the input's geometry and type. What is made of RF lines has 8 bits.") +
                   Leaf("channel", "output") + Leaf("index", "1"),
                 anyType + " reference=\"input_volume\"") +
         Element("image",
                 Flagged("mask",
                         "Mask (optional)",
                         "Only labelled voxels are filtered. Without a mask, the tissue is found.") +
                   Leaf("channel", "input"),
                 " type=\"label\"");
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

std::string
ModuleXml()
{
  std::vector<std::string> names;
  std::string              summaries;
  std::string              methodGroups;
  for (const Method & method : Methods())
  {
    names.push_back(method.name);
    summaries += (summaries.empty() ? "" : " ") + method.name + ": " + method.summary;
    std::string parameters;
    for (const Parameter & parameter : method.newOptions().parameters)
    {
      parameters += ParameterXml(method, parameter);
    }
    methodGroups += parameters.empty() ? "" : Group(method.name, method.summary, parameters, true);
  }
  Look              look{};
  const Parameter   looks = LookParameter(look);
  const std::string choices =
    Choice(Flagged("look", "Look", looks.GetHelp()), looks.GetValue(), looks.GetChoices()) +
    Choice(Flagged("method", "Method", summaries), AutomaticMethod, names) +
    Number("double",
           Flagged("strength", "Strength", "0 returns the input, 1 is the measured optimum, and up to 2 smooths more."),
           "1",
           { 0, 2 },
           "0.05") +
    Choice(Flagged("third_axis", "Third axis", "Whether the slices make up a volume, or are the frames of a clip."),
           "volume",
           { "volume", "frames" }) +
    Number("integer",
           Flagged("neighbours",
                   "Neighbours",
                   "The frames on each side that a clip's frame is averaged with. -1 is 4 for auto, and otherwise 0."),
           "-1",
           { -1, Settings::MostNeighbours },
           "1") +
    Element("boolean",
            Flagged("all_pixels", "All pixels", "Without a mask: filter text and background too.") +
              Leaf("default", "false")) +
    Element("boolean",
            Flagged("as_published", "As published", "Follow the method's paper, which assumes white noise.") +
              Leaf("default", "false"));
  const std::string about = Leaf("category", "Filtering.Denoising") + Leaf("title", "Despeckle Ultrasound") +
                            Leaf("description",
                                 "Removes speckle from ultrasound, with no tuning. Text, calipers and colour flow keep "
                                 "their values. Not clinically validated.") +
                            Leaf("version", DESPECKLE_RELEASE) + Leaf("license", "Apache-2.0") +
                            Leaf("contributor", "The ITKDespeckle contributors");
  return "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n" +
         Element("executable",
                 about + Group("Volumes", "What to filter.", VolumesXml()) +
                   Group("Filter", "How to filter it.", choices) +
                   Group("Measured", "What the filter found.", ResultsXml()) + methodGroups);
}
} // namespace despeckle::slicer
