#include "despeckleTiffStack.h"

#include "despeckleNumbers.h"
#include "despeckleOmeXml.h"
#include "despeckleStorage.h"
#include "despeckleUnits.h"

#include <utility>

namespace despeckle
{
namespace
{
std::string
Between(const std::string & text, const std::string & opening, char closing, const std::string & absent = "")
{
  const std::size_t found = text.find(opening);
  const std::size_t first = found + opening.size();
  return found == std::string::npos ? absent : text.substr(first, text.find(closing, first) - first);
}

/** The lines of ImageJ's description, each of which is key=value. */
class ImageJText
{
public:
  explicit ImageJText(const std::string & text)
    : m_Text(text)
  {}

  std::string
  Value(const std::string & key, const std::string & absent = "") const
  {
    std::string value = Between(m_Text, "\n" + key + "=", '\n', absent);
    return value.erase(value.find_last_not_of(" \r") + 1);
  }
  double
  Number(const std::string & key, double absent = 0) const
  {
    return NumberIn(Value(key), absent);
  }
  bool
  IsOfVersion(const std::string & version) const
  {
    return Between(m_Text, "ImageJ=", '\n') == version;
  }

private:
  const std::string & m_Text;
};

void
ReadAxes(const ImageJText & text, Coordinate pages, TiffStack & stack)
{
  const Coordinate channels = SizeOfAxis(text.Number("channels", 1));
  // tifffile, which gives that version, calls any channels a composite.
  const bool isComposite =
    (text.Value("mode") == "composite" && !text.IsOfVersion("1.11a")) || text.Value("mode") == "color";
  if (channels > 1 && (channels <= 4 || isComposite))
  {
    RefuseChannelPages();
  }
  stack.frames = SizeOfAxis(text.Number("frames", 1));
  stack.depth = SizeOfAxis(
    text.Number("slices", stack.frames * channels > 1 ? 1 : text.Number("images", static_cast<double>(pages))));
  // tifffile calls the innermost axis channels, unless it is told otherwise.
  if (channels > 1)
  {
    stack.frames = SizeOfAxis(static_cast<double>(stack.frames * std::exchange(stack.depth, channels)));
    stack.notes.push_back("no scan has " + std::to_string(channels) +
                          " channels, so its channels were taken for slices");
  }
}

/** To ImageJ, the resolution is in the description's unit, whatever the tags call theirs. */
void
ReadLengths(const ImageJText & text, const TiffResolution & resolution, TiffStack & stack)
{
  const std::string unit = text.Value("unit");
  const bool        isPlain = unit.empty() || unit == "pixel" || unit == "pixels";
  // 72 dots an inch is what a writer puts who knows none.
  const bool   isMeaningless = resolution.unit == 25.4 && resolution.pixelsPerUnit[0] == 72;
  const double ofTags = isPlain && resolution.unit > 0 && !isMeaningless ? resolution.unit : 1;
  for (unsigned axis = 0; axis < 3; ++axis)
  {
    const std::string name(1, "xyz"[axis]);
    const double      known = MillimetresPer(text.Value(name + "unit", unit));
    const double      scale = known > 0 ? known : ofTags;
    if (axis == 2)
    {
      stack.spacing[axis] = std::abs(text.Number("spacing", stack.depth > 1 ? 1 : 0)) * scale;
    }
    else
    {
      // It has one exception, for files of its own from long ago.
      const double own = unit == "um" && resolution.unit == 10 ? resolution.unit : scale;
      const double density = resolution.pixelsPerUnit[axis];
      stack.spacing[axis] = density > 0 && !isMeaningless ? own / density : scale;
    }
    stack.origin[axis] = 0 - text.Number(name + "origin") * stack.spacing[axis];
  }
  if (!isPlain && MillimetresPer(unit) == 0)
  {
    stack.particulars.push_back("the unit of length, \"" + unit.substr(0, 40) + "\", so the spacing is not in mm");
  }
}

void
ReadImageJ(const ImageJText & text, Coordinate pages, const TiffResolution & resolution, TiffStack & stack)
{
  ReadAxes(text, pages, stack);
  ReadLengths(text, resolution, stack);
  stack.frameTime = text.Number("finterval") * SecondsPer(text.Value("tunit", "s"));
  if (const double rate = text.Number("fps"); stack.frameTime == 0 && rate > 0)
  {
    stack.frameTime = 1 / rate;
  }
  if (text.Value("cf") == "0" && text.Value("zeroclip") != "true" && text.Number("c1") != 0)
  {
    stack.rescale = { text.Number("c1"), text.Number("c0") };
  }
  else if (!text.Value("cf").empty())
  {
    stack.particulars.emplace_back("ImageJ's calibration of the values");
  }
}

/** Its shape ends with the axes of a page, however many those are. */
void
ReadShaped(const std::string & text, Coordinate pages, TiffStack & stack)
{
  if (text.find(R"("truncated": true)") != std::string::npos)
  {
    throw std::runtime_error("it has tags for its first page only, as tifffile's option truncate leaves it");
  }
  const std::vector<double> shape = NumbersIn(Between(text, "[", ']'));
  std::string               names = Between(text, R"("axes": ")", '"');
  names.resize(shape.size(), 'Q');
  std::string         outer;
  std::vector<double> sizes;
  double              count = 1;
  for (std::size_t k = 0; k < shape.size() && count < static_cast<double>(pages); ++k)
  {
    outer.append(shape[k] > 1 ? 1 : 0, names[k]);
    sizes.insert(sizes.end(), shape[k] > 1 ? 1 : 0, shape[k]);
    count *= shape[k];
  }
  if (count != static_cast<double>(pages))
  {
    // Its pages were written one by one, and each describes itself alone.
    stack.frames = names[0] == 'T' ? pages : 1;
  }
  else if (outer.find_first_of("CSE") != std::string::npos)
  {
    RefuseChannelPages();
  }
  else if (outer.size() > 2)
  {
    throw std::runtime_error("it has more axes than three of space, one of time and one of colour");
  }
  else if (outer.size() == 2 || outer == "T")
  {
    stack.frames = SizeOfAxis(sizes[outer.back() == 'T' ? outer.size() - 1 : 0]);
  }
  stack.depth = pages / stack.frames;
  const bool isTimeFirst = count == static_cast<double>(pages) && outer.size() == 2 && outer[1] == 'T';
  for (Coordinate slice = 0; slice < pages && isTimeFirst; ++slice)
  {
    stack.pages.push_back(slice % stack.depth * stack.frames + slice / stack.depth);
  }
}
} // namespace

TiffStack
ReadStack(const std::string & description, Coordinate pages, const TiffResolution & resolution)
{
  TiffStack stack{ pages };
  stack.keptDescription = description;
  for (unsigned axis = 0; axis < 2 && resolution.pixelsPerUnit[axis] > 0; ++axis)
  {
    stack.spacing[axis] = resolution.unit / resolution.pixelsPerUnit[axis];
  }
  if (description.rfind("ImageJ", 0) == 0)
  {
    ReadImageJ(ImageJText(description), pages, resolution, stack);
  }
  else if (IsOmeXml(description))
  {
    ReadOmeXml(description, pages, stack);
  }
  else if (description.rfind(R"({"shape": [)", 0) == 0)
  {
    ReadShaped(description, pages, stack);
  }
  if (stack.depth * stack.frames != pages)
  {
    throw std::runtime_error("it declares " + std::to_string(stack.depth * stack.frames) + " pictures and has " +
                             std::to_string(pages) + " pages, so it is truncated, or of a kind that cannot be read");
  }
  // A result's pages are in order.
  if (!std::is_sorted(stack.pages.begin(), stack.pages.end()))
  {
    stack.keptDescription.reset();
  }
  return stack;
}

void
RefuseChannelPages()
{
  throw std::runtime_error("its pages are the channels of a composite; save it as grey or RGB");
}

std::string
DescribeStack(const Source & source)
{
  const Layout & layout = source.layout;
  const auto     line = [](bool applies, const std::string & key, double value) {
    return applies ? key + "=" + FormatNumber(value) + "\n" : "";
  };
  const Times & times = source.metadata.times;
  return "ImageJ=1.11a\nimages=" + std::to_string(layout.StackSize()[2]) + "\n" +
         (layout.IsVolume() ? "slices=" + std::to_string(layout.size[2]) + "\n" : "") +
         (layout.frames > 1 ? "frames=" + std::to_string(layout.frames) + "\n" : "") +
         (layout.IsVolume() && layout.frames > 1 ? "hyperstack=true\n" : "") + "unit=cm\n" +
         line(layout.IsVolume(), "spacing", source.geometry.spacing[2] / 10) +
         line(static_cast<bool>(times), "finterval", times.MeanStep());
}
} // namespace despeckle
