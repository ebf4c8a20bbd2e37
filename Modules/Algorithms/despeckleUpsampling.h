#ifndef despeckleUpsampling_h
#define despeckleUpsampling_h

#include "despecklePlane.h"

namespace despeckle
{
/** Brings filtered samples back to pixels. `shrunk` are the means of the pixels' blocks. Shrinking takes little from
 * speckle that coarse, so what it took beyond that is an edge, and is given back. */
void
UpsampleKeepingEdges(const Plane & filtered,
                     const Plane & shrunk,
                     const Plane & pixels,
                     const Index & block,
                     float         deviation,
                     const Plane & result,
                     Workspace &   workspace);
} // namespace despeckle

#endif
