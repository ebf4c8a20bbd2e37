#ifndef despeckleTint_h
#define despeckleTint_h

#include "despeckleDisplay.h"

namespace despeckle
{
/** The colour in which a picture shows tissue of each brightness: grey, or a map such as sepia or blue. */
class Tint
{
public:
  /** Plain grey. */
  Tint() = default;

  /** Learns the map from the textured pixels of `area`. Where much of it is grey, the rest is flow and the tint is
   * grey. */
  Tint(const std::uint8_t * rgb, const PixelSpan & luma, const BitImage & area);

  bool
  IsGrey() const
  {
    return m_Grey;
  }

  /** The pixels whose colour is not that of tissue. */
  BitImage
  FindColour(const std::uint8_t * rgb, const PixelSpan & luma) const;

  /** Moves each pixel along the map from one brightness to another. A fourth channel is left alone. */
  void
  Relight(const std::uint8_t * before,
          const std::uint8_t * after,
          Coordinate           count,
          Coordinate           channels,
          std::uint8_t *       rgb) const;

private:
  /** The largest difference in any channel between a pixel and tissue of its brightness. */
  int
  Distance(const std::uint8_t * rgb, int luma) const;

  bool m_Grey{ true };
  /** Above this brightness, too little tissue was seen and the map is a guess. */
  int m_Brightest{ 255 };
  /** Red, green and blue, each less the brightness. */
  std::array<std::array<std::int16_t, 3>, 256> m_Offsets{};
};
} // namespace despeckle

#endif
