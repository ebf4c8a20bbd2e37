#ifndef despeckleDisplay_h
#define despeckleDisplay_h

#include "despeckleBitImage.h"

namespace despeckle
{
/** A packed picture of 8-bit grey levels that somebody else owns. */
struct GreyView
{
  const std::uint8_t * pixels;
  Coordinate           width;
  Coordinate           height;

  const std::uint8_t *
  Row(Coordinate y) const
  {
    return pixels + std::clamp<Coordinate>(y, 0, height - 1) * width;
  }

  int
  At(Coordinate x, Coordinate y) const
  {
    return Row(y)[std::clamp<Coordinate>(x, 0, width - 1)];
  }

  /** The pixels for which `test(value)` holds. */
  template <typename TTest>
  BitImage
  Where(TTest test) const
  {
    return BitImage::FromRows(
      width, height, [&](Coordinate y, std::uint8_t * flags) { std::transform(Row(y), Row(y) + width, flags, test); });
  }
};

/** Maps values of any range to 8 bits as a display would, lifting the dark levels of an envelope.
 * The lowest value, and any that is not finite, becomes 0. */
std::vector<std::uint8_t>
ToDisplayLevels(const std::vector<float> & values);
} // namespace despeckle

#endif
