#include "despeckleTiffStack.h"

#include "despeckleNumbers.h"
#include "despeckleSequences.h"

#include <utility>

namespace despeckle
{
namespace
{
std::string
Between(const std::string & text, const std::string & opening, char closing, const char * absent = "")
{
  const std::size_t found = text.find(opening);
  const std::size_t first = found + opening.size();
  return found == std::string::npos ? absent : text.substr(first, text.find(closing, first) - first);
}

Coordinate
CountIn(const std::string & text)
{
  return SizeOfAxis(NumberIn(text, 1));
}

void
ReadImageJ(const std::string & text, TiffStack & stack)
{
  const auto value = [&](const std::string & key, const char * absent = "") {
    return Between(text, "\n" + key + "=", '\n', absent);
  };
  const Coordinate channels = CountIn(value("channels"));
  if (channels > 1 && channels <= 4)
  {
    throw std::runtime_error("its pages are the channels of a composite; save it as grey or RGB");
  }
  stack.frames = CountIn(value("frames"));
  stack.depth = CountIn(value("slices", stack.frames * channels > 1 ? "1" : value("images").c_str()));
  // tifffile calls the innermost axis channels, unless it is told otherwise.
  if (channels > 1)
  {
    stack.frames = SizeOfAxis(static_cast<double>(stack.frames * std::exchange(stack.depth, channels)));
  }
  stack.unit = MillimetresPer(value("unit"));
  stack.spacing[2] = std::abs(NumberIn(value("spacing"))) * (stack.unit > 0 ? stack.unit : 1);
  stack.frameTime = NumberIn(value("finterval")) * SecondsPer(value("tunit", "s"));
  if (const double rate = NumberIn(value("fps")); stack.frameTime == 0 && rate > 0)
  {
    stack.frameTime = 1 / rate;
  }
}

void
ReadOme(const std::string & text, TiffStack & stack)
{
  const auto value = [&](const std::string & key, const char * absent = "") {
    return Between(text, " " + key + "=\"", '"', absent);
  };
  stack.depth = CountIn(value("SizeZ"));
  stack.frames = CountIn(value("SizeT"));
  stack.isTimeFirst = value("DimensionOrder").find('T') < value("DimensionOrder").find('Z');
  for (unsigned axis = 0; axis < 3; ++axis)
  {
    const std::string key = std::string("PhysicalSize") + "XYZ"[axis];
    stack.spacing[axis] = NumberIn(value(key)) * MillimetresPer(value(key + "Unit", "um"));
  }
  stack.frameTime = NumberIn(value("TimeIncrement")) * SecondsPer(value("TimeIncrementUnit", "s"));
}

/** Its shape ends with the axes of a page, however many those are. */
void
ReadShaped(const std::string & text, Coordinate pages, TiffStack & stack)
{
  const std::string         axes = Between(text, R"("axes": ")", '"');
  const std::vector<double> shape = NumbersIn(Between(text, "[", ']'));
  if (text.find(R"("truncated": true)") != std::string::npos)
  {
    throw std::runtime_error("it has tags for its first page only, as tifffile's option truncate leaves it");
  }
  if (shape.size() > 3 && shape[0] * shape[1] == static_cast<double>(pages) && (shape[1] > 1 || axes[0] != 'T'))
  {
    stack.isTimeFirst = axes.rfind("ZT", 0) == 0;
    stack.frames = shape[1] > 1 || shape.size() > 4 || shape[3] > 4 ? SizeOfAxis(shape[stack.isTimeFirst ? 1 : 0]) : 1;
  }
  else if (axes[0] == 'T')
  {
    stack.frames = pages;
  }
  stack.depth = pages / stack.frames;
}
} // namespace

TiffStack::TiffStack(const std::string & description, Coordinate pages)
  : depth(pages)
{
  if (description.rfind("ImageJ=", 0) == 0)
  {
    ReadImageJ(description, *this);
  }
  else if (description.find("<OME") != std::string::npos)
  {
    ReadOme(description, *this);
  }
  else if (description.rfind(R"({"shape": [)", 0) == 0)
  {
    ReadShaped(description, pages, *this);
  }
  if (depth * frames != pages)
  {
    throw std::runtime_error("it declares " + std::to_string(depth * frames) + " pictures and has " +
                             std::to_string(pages) + " pages, so it is truncated, or of a kind that cannot be read");
  }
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
