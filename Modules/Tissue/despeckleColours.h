#ifndef despeckleColours_h
#define despeckleColours_h

#include "despeckleTint.h"

namespace despeckle
{
/** How an image in colour is filtered: in its brightness at 8 bits, after which each pixel is lit anew. */
class Colours
{
public:
  /** Learns the level of white, and the tissue's tint within `area`, from one slice.
   * Throws std::runtime_error for values that are no colours. */
  Colours(const PixelSpan & picture, const BitImage & area);

  /** A box of one slice in 8-bit RGB, with no more to a row. It may be kept in `room`. */
  PixelSpan
  Rgb(const PixelSpan & samples, const Box & box, PixelBuffer & room) const;

  /** Writes a picture's brightness. If it `findsColour`, it returns what Tint::FindColour() does. */
  BitImage
  Separate(const PixelSpan & picture, const PixelSpan & grey, bool findsColour, bool withEdge) const;

  /** Writes a box of the samples, moved from one brightness to another. The pixels of `tissue`, which may be null, lose
   * `share` of the noise in their tint too. Others stay exact where the two agree. */
  void
  Relight(const PixelSpan & samples,
          const PixelSpan & before,
          const PixelSpan & after,
          const PixelSpan & tissue,
          float             share,
          const Box &       box,
          const PixelSpan & result) const;

private:
  /** The darkest and the brightest value of the slice. */
  std::array<double, 2> m_Range{ 0, 255 };
  double                m_White{ 255 };
  Tint                  m_Tint;
};
} // namespace despeckle

#endif
