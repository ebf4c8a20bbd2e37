#ifndef despeckleWithinScale_h
#define despeckleWithinScale_h

#include "despeckleAlgorithm.h"

namespace despeckle
{
/** A retouch for Steps, which does for floats what their type does for integers: a result does not overshoot 0 or `top`
 * where no pixel near it within `halo` is beyond that. */
AlgorithmPointer
WithinScale(const Index & halo, float top);
} // namespace despeckle

#endif
