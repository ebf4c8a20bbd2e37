#ifndef despeckleByteLevels_h
#define despeckleByteLevels_h

#include "despeckleSpeckleModel.h"

// The networks round their inputs, so a float's last bit can change their result by several levels. Most scans were
// bytes before they became words or fractions of 1. They are filtered as bytes again, so that the unit does not matter.
#include <cmath>

namespace despeckle
{
/** 255 for levels up to 1, 1/257 for words, and otherwise 1. The model must have a range. */
double
ByteScaleOf(const SpeckleModel & model);

/** What was a whole number, before it was stored in another unit, is one again. */
inline float
Rescaled(float level, double scale)
{
  const double scaled = level * scale;
  const double whole = std::nearbyint(scaled);
  return static_cast<float>(std::abs(scaled - whole) <= 2e-7 * std::abs(scaled) ? whole : scaled);
}

/** It is also rounded, by about a thousandth, so that no trace is left of the unit that it was measured in. */
SpeckleModel
Rescaled(const SpeckleModel & model, double scale);
} // namespace despeckle

#endif
