#include "despeckleExif.h"

#include "despeckleByteRange.h"

namespace despeckle
{
namespace
{
constexpr unsigned    OrientationTag = 274;
constexpr std::size_t EntryBytes = 12;
} // namespace

unsigned
OrientationIn(std::string_view exif)
{
  const auto word = [&](std::size_t offset, std::size_t length) {
    return offset + length <= exif.size() ? WordAt(exif, offset, length, exif[0] == 'M') : 0;
  };
  const std::size_t directory = word(4, 4);
  for (std::size_t entry = 0; entry < word(directory, 2); ++entry)
  {
    const std::size_t place = directory + 2 + entry * EntryBytes;
    if (const auto value = word(place + 8, 2); word(place, 2) == OrientationTag && value >= 1 && value <= 8)
    {
      return static_cast<unsigned>(value);
    }
  }
  return 1;
}

std::string
ExifWith(unsigned orientation)
{
  constexpr unsigned shortType = 3;
  return "II" + WordOf(42, 2) + WordOf(8, 4) + WordOf(1, 2) + WordOf(OrientationTag, 2) + WordOf(shortType, 2) +
         WordOf(1, 4) + WordOf(orientation, 4) + WordOf(0, 4);
}
} // namespace despeckle
