#ifndef despeckleRangeBound_h
#define despeckleRangeBound_h

#include "despeckleAlgorithm.h"

// All that bounds the range of a result. A filter whose levels are guesses, as a network's are, holds each to its
// neighbourhood. The last step of every FilterChain holds the result to the input as a whole.

namespace despeckle
{
/** What KeepWithinRange() reads of `before` around `after`, in samples. */
constexpr Coordinate RangeReach = 14;

/** No sample ends brighter or darker than all that were near it, so what was flat stays as it was. It works on whole
 * squares of 2 x 2 samples. */
void
KeepWithinRange(const Plane & before, const Plane & after, Workspace & workspace);

/** It finds a result filled, and cuts off what overshoots the input's range. That is known only from a sample, the
 * lowest and highest level in `sampled`, so a result may go beyond those as far as a pixel near it within `halo` does.
 */
AlgorithmPointer
WithinRange(const Index & halo, const std::array<float, 2> & sampled);
} // namespace despeckle

#endif
