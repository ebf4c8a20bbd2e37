#ifndef despeckleHaar_h
#define despeckleHaar_h

#include "despecklePlane.h"

namespace despeckle
{
/** The undecimated 2D Haar transform in a single pass each way, for Transform. `bands` points to four planes. */
void
AnalyzeHaar(const Plane & source, Coordinate step, const Plane * bands);

void
SynthesizeHaar(const Plane * bands, Coordinate step, const Plane & result);
} // namespace despeckle

#endif
