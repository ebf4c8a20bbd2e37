#ifndef despeckleClosing_h
#define despeckleClosing_h

#include "despecklePlane.h"

namespace despeckle
{
constexpr Coordinate ClosingReach = 2;

/** A grey closing by three pixels along an axis: it fills dips of one or two pixels, and leaves edges and peaks as they
 * are. The result may start where the source does. */
void
CloseAlong(const Plane & source, unsigned axis, const Plane & result);
} // namespace despeckle

#endif
