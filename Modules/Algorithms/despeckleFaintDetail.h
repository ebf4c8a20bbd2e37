#ifndef despeckleFaintDetail_h
#define despeckleFaintDetail_h

#include "despecklePlane.h"

namespace despeckle
{
/** What DampFaintDetail() reads around its result, in squares of 2 x 2 samples. It works on whole ones. */
constexpr Coordinate DampingReach = 18;

/** Real speckle has faint streaks and mottle that no simulator's has, and the network takes them for anatomy. So its
 * result gets a Wiener filter, which fades detail of about a quarter of the speckle and leaves what is stronger.
 * Clutter in the simulator did not teach the network the same.
 *
 * `samples` are mirrored where they end within the reach. `deviation` is the speckle's. */
void
DampFaintDetail(const Plane & samples, float deviation, const Plane & result, Workspace & workspace);
} // namespace despeckle

#endif
