#ifndef despeckleDisplay_h
#define despeckleDisplay_h

#include "despeckleBitImage.h"
#include "despecklePixels.h"

// A picture is a span of 8-bit grey levels that starts at pixel zero. Past its edges, the edge goes on.
namespace despeckle
{
inline const std::uint8_t *
RowOf(const PixelSpan & picture, Coordinate y)
{
  return picture.first + std::clamp<Coordinate>(y, 0, picture.box.upper[1] - 1) * picture.box.upper[0];
}

inline int
LevelAt(const PixelSpan & picture, Coordinate x, Coordinate y)
{
  return RowOf(picture, y)[std::clamp<Coordinate>(x, 0, picture.box.upper[0] - 1)];
}

/** The pixels for which `test(value)` holds. */
template <typename TTest>
BitImage
Where(const PixelSpan & picture, TTest test)
{
  const Coordinate width = picture.box.Size(0);
  return BitImage::FromRows(width, picture.box.Size(1), [&](Coordinate y, std::uint8_t * flags) {
    std::transform(RowOf(picture, y), RowOf(picture, y) + width, flags, test);
  });
}

/** Maps grey values of any range to 8 bits as a display would, lifting the dark levels of an envelope.
 * The lowest value, and any that is not finite, becomes 0. */
PixelBuffer
ToDisplayLevels(const PixelSpan & grey);
} // namespace despeckle

#endif
