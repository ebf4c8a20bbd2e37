#ifndef despeckleRgb_h
#define despeckleRgb_h

#include "despeckleBox.h"

#include <cstdint>

// Rows of `count` pixels with three bytes each.
namespace despeckle
{
/** The inverse of the equations in DICOM PS3.3 C.7.6.3.1.2. `partial` has black at 16. */
void
YbrToRgb(const std::uint8_t * ybr, Coordinate count, bool partial, std::uint8_t * rgb);

/** The brightness, by ITU-R BT.601. Grey pixels keep their level. */
inline std::uint8_t
LumaOf(const std::uint8_t * pixel)
{
  const auto sum = static_cast<std::uint16_t>(77 * pixel[0] + 150 * pixel[1] + 29 * pixel[2] + 128);
  return static_cast<std::uint8_t>(sum >> 8U);
}

void
ComputeLuma(const std::uint8_t * rgb, Coordinate count, std::uint8_t * luma);

/** The largest difference of any channel from the brightness. */
void
DistancesFromGrey(const std::uint8_t * rgb, const std::uint8_t * luma, Coordinate count, std::uint8_t * distances);

/** Adds `after - before` to every channel, and clamps. */
void
AddChange(const std::uint8_t * before, const std::uint8_t * after, Coordinate count, std::uint8_t * rgb);
} // namespace despeckle

#endif
