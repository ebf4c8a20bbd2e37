#ifndef despeckleScreen_h
#define despeckleScreen_h

#include "despeckleGreyImage.h"

namespace despeckle
{
/** Rounds and clamps to 8 bits, and repeats each level in every channel. */
PixelBuffer
ToBytes(const GreyImage & picture, Coordinate channels = 1);

/** Draws what a scanner draws over the phantom: text, a grey bar, calipers, an ECG trace, and in colour the vessel's
 * flow. Returns 1 for each pixel drawn. */
PixelBuffer
DrawScreen(PixelBuffer & picture);
} // namespace despeckle

#endif
