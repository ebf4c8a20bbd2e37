#ifndef despeckleWithinRange_h
#define despeckleWithinRange_h

#include "despeckleAlgorithm.h"

namespace despeckle
{
/** A retouch for Steps, which cuts off what overshoots the input's range. That is known only from a sample, the lowest
 * and highest level in `sampled`, so a result may go beyond those as far as a pixel near it within `halo` does. */
AlgorithmPointer
WithinRange(const Index & halo, const std::array<float, 2> & sampled);
} // namespace despeckle

#endif
