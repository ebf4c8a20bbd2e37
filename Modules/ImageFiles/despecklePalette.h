#ifndef despecklePalette_h
#define despecklePalette_h

#include "despeckleImageFormats.h"

namespace despeckle
{
/** The colours of a BMP or TIFF file whose pixels are indices. */
struct Palette
{
  /** 1 if all its colours are grey, and otherwise 3. */
  Coordinate
  Channels() const
  {
    return std::all_of(
             colours.begin(), colours.end(), [](const auto & rgb) { return rgb[0] == rgb[1] && rgb[0] == rgb[2]; })
             ? 1
             : 3;
  }

  /** Returns where the next pixel goes. */
  std::uint8_t *
  Put(std::size_t index, Coordinate channels, std::uint8_t * pixel) const
  {
    if (index >= colours.size())
    {
      throw std::runtime_error("its pixels are damaged: one names a colour that its palette lacks");
    }
    return std::copy_n(colours[index].begin(), channels, pixel);
  }

  std::vector<std::array<std::uint8_t, 3>> colours;
};

/** Sample number `k` of a row, where each has so many bits, up to 16, and the highest comes first. */
inline unsigned
PackedSample(const std::uint8_t * row, std::size_t k, unsigned bits)
{
  const std::size_t end = (k + 1) * bits;
  unsigned          window = 0;
  for (std::size_t byte = k * bits / 8; byte * 8 < end; ++byte)
  {
    window = window << 8U | row[byte];
  }
  return window >> (7 - (end + 7) % 8) & ((1U << bits) - 1);
}
} // namespace despeckle

#endif
