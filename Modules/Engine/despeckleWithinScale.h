#ifndef despeckleWithinScale_h
#define despeckleWithinScale_h

#include "despeckleAlgorithm.h"

namespace despeckle
{
/** Does for floats what their type does for integers: a result does not overshoot 0 or `top` where no pixel around it
 * is beyond that. */
AlgorithmPointer
WithinScale(AlgorithmPointer algorithm, float top);
} // namespace despeckle

#endif
