#ifndef despeckleHull_h
#define despeckleHull_h

#include "despeckleBitImage.h"

namespace despeckle
{
/** The pixels of the convex hull. */
BitImage
HullOf(const BitImage & pixels);
} // namespace despeckle

#endif
