#ifndef despeckleScreen_h
#define despeckleScreen_h

#include "despecklePicture.h"

#include <cstdint>

namespace despeckle
{
/** Rounds and clamps to 8 bits, and repeats each level in every channel. */
Picture<std::uint8_t>
ToBytes(const Picture<float> & levels, Coordinate channels = 1);

/** Draws what a scanner draws over the phantom: text, a grey bar, calipers, an ECG trace, and in colour the vessel's
 * flow. Returns 1 for each pixel drawn. */
Picture<std::uint8_t>
DrawScreen(Picture<std::uint8_t> & picture);
} // namespace despeckle

#endif
