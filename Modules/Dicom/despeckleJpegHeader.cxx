#include "despeckleJpegHeader.h"

#include <algorithm>
#include <stdexcept>
#include <string_view>

namespace despeckle::dicom
{
namespace
{
// The markers of ITU-T T.81 Table B.1, and T.87's frame header.
constexpr unsigned BaselineFrame = 0xC0;
constexpr unsigned ProgressiveFrame = 0xC2;
constexpr unsigned LosslessFrame = 0xC3;
constexpr unsigned JpegLsFrame = 0xF7;
constexpr unsigned StartOfScan = 0xDA;
constexpr unsigned JfifSegment = 0xE0;
constexpr unsigned AdobeSegment = 0xEE;

unsigned
ByteAt(std::string_view data, std::size_t place)
{
  if (place >= data.size())
  {
    throw std::runtime_error("a JPEG frame's header is cut short");
  }
  return static_cast<std::uint8_t>(data[place]);
}

unsigned
WordAt(std::string_view data, std::size_t place)
{
  return ByteAt(data, place) << 8U | ByteAt(data, place + 1);
}
} // namespace

JpegHeader
ReadJpegHeader(const Bytes & stream)
{
  using Colour = JpegHeader::Colour;
  const std::string_view data(reinterpret_cast<const char *>(stream.data()), stream.size());
  if (WordAt(data, 0) != 0xFFD8)
  {
    throw std::runtime_error("a frame is not the JPEG that the transfer syntax promises");
  }
  JpegHeader  header;
  Colour      byComponents = Colour::Unstated;
  std::size_t place = 2;
  for (unsigned marker = 0; marker != StartOfScan;)
  {
    // Any number of 0xFF may come first, and decoders pass over stray bytes too.
    while (ByteAt(data, place) != 0xFF || ByteAt(data, place + 1) == 0xFF || ByteAt(data, place + 1) == 0)
    {
      ++place;
    }
    marker = ByteAt(data, place + 1);
    const std::size_t      length = std::max(WordAt(data, place + 2), 2U);
    const std::string_view segment = data.substr(place + 4, length - 2);
    place += 2 + length;
    if (marker == JfifSegment && segment.substr(0, 4) == "JFIF" && header.colour == Colour::Unstated)
    {
      header.colour = Colour::YCbCr;
    }
    else if (marker == AdobeSegment && segment.substr(0, 5) == "Adobe")
    {
      header.colour = ByteAt(segment, 11) == 0 ? Colour::Rgb : Colour::YCbCr;
    }
    else if ((marker >= BaselineFrame && marker <= LosslessFrame) || marker == JpegLsFrame)
    {
      if (header.components != 0)
      {
        throw std::runtime_error("a JPEG frame has two frame headers");
      }
      header = { WordAt(segment, 3), WordAt(segment, 1), ByteAt(segment, 5), ByteAt(segment, 0), header.colour };
      header.isLossless = marker > ProgressiveFrame;
      if (header.components == 3 && ByteAt(segment, 7) != ByteAt(segment, 10))
      {
        byComponents = Colour::YCbCr;
      }
      else if (header.components == 3 && ByteAt(segment, 6) == 'R' && ByteAt(segment, 9) == 'G' &&
               ByteAt(segment, 12) == 'B')
      {
        byComponents = Colour::Rgb;
      }
    }
  }
  if (header.components == 0)
  {
    throw std::runtime_error("a JPEG frame has no frame header of a kind that DICOM uses");
  }
  // Decoders fill in what is missing with grey, and carry on.
  if (data.rfind("\xFF\xD9") == std::string_view::npos || data.rfind("\xFF\xD9") < place)
  {
    throw std::runtime_error("a JPEG frame is truncated");
  }
  // Lossless encoders write the JFIF marker whatever the colours are.
  if (byComponents != Colour::Unstated || header.isLossless)
  {
    header.colour = byComponents;
  }
  return header;
}
} // namespace despeckle::dicom
