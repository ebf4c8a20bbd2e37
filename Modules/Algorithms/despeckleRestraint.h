#ifndef despeckleRestraint_h
#define despeckleRestraint_h

#include "despecklePlane.h"

// What holds a filter back where it claims more than the echoes show. The first two work on whole squares
// of 2 x 2 samples.
namespace despeckle
{
/** What DampFaintDetail() reads around its result, in squares. */
constexpr Coordinate DampingReach = 18;

/** Real speckle has faint streaks and mottle that no simulator's has, and the network takes them for anatomy. So its
 * result gets a Wiener filter, which fades detail of about a quarter of the speckle and leaves what is stronger.
 *
 * `samples` are mirrored where they end within the reach. `deviation` is the speckle's. */
void
DampFaintDetail(const Plane & samples, float deviation, const Plane & result, Workspace & workspace);

/** What KeepWithinRange() reads of `before` around `after`, in samples. */
constexpr Coordinate RangeReach = 14;

/** No sample ends brighter or darker than all that were near it, so what was flat stays as it was. */
void
KeepWithinRange(const Plane & before, const Plane & after, Workspace & workspace);

/** Brings filtered samples back to pixels. `shrunk` are the means of the pixels' blocks. Shrinking takes little from
 * speckle that coarse, so what it took beyond that is an edge, and is given back. */
void
Enlarge(const Plane & filtered,
        const Plane & shrunk,
        const Plane & pixels,
        const Index & block,
        float         deviation,
        const Plane & result,
        Workspace &   workspace);
} // namespace despeckle

#endif
