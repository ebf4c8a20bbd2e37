#ifndef despeckleMarks_h
#define despeckleMarks_h

#include "despeckleDisplay.h"

namespace despeckle
{
/** Finds the grey and white text, calipers and lines of a picture.
 *
 * The beam blurs every echo, so tissue has no bright edge as sharp as a drawn one. `textured` holds the pixels that are
 * not flat background; they tell how sharp this picture's speckle is. */
BitImage
FindMarks(const PixelSpan & picture, const BitImage & textured, bool lossy);
} // namespace despeckle

#endif
