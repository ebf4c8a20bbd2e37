#ifndef despeckleResample_h
#define despeckleResample_h

#include "despecklePlane.h"

// Pictures with gaps, which are NaN, at other scales and in other places.
namespace despeckle
{
/** A picture from pixel zero, with a border of `outside` that is two pixels wide. */
Plane
NewBordered(const Box & box, float outside, Workspace & workspace);

/** Writes the border again, since a kernel writes past the end of each row. */
void
SetBorder(const Plane & bordered, float outside);

/** The mean of what is no gap in each square of 2 x 2. */
void
Halve(const Plane & source, const Plane & result);

/** `factor` times the source at twice its size: linear between its pixels, and level beyond them. It has no gaps.
 * The result may be a band of whole rows, from an even one. */
void
Double(const Plane & source, float factor, const Plane & result, Workspace & workspace);

/** result(x, y) = source(x + across, y + down), linear between the pixels that are no gaps. The source is bordered with
 * gaps. */
void
Warp(const Plane & source, const Plane & across, const Plane & down, const Plane & result);

/** Between pixels, Warp() blurs a thin line. This undoes that, to second order, for a result whose second differences
 * along each axis are about `curvatures`. */
void
UndoWarpBlur(const std::array<Plane, 2> & displacement, const std::array<Plane, 2> & curvatures, const Plane & result);
} // namespace despeckle

#endif
