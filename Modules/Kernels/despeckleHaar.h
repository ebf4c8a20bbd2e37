#ifndef despeckleHaar_h
#define despeckleHaar_h

#include "despecklePlane.h"

namespace despeckle
{
/** The undecimated 2D Haar transform, for Transform. `bands` points to four planes. */
void
AnalyzeHaar(const Plane & source, Coordinate step, const Plane * bands);

/** Of the low band and then of the high, from one step after the result to two before it. */
constexpr std::array<float, 8> SmoothHaarWeights{ 0.125F, 0.375F, 0.375F, 0.125F, 0.125F, 0.625F, -0.625F, -0.125F };

/** By those weights along each axis. */
void
SynthesizeHaar(const Plane * bands, Coordinate step, const Plane & result, Workspace & workspace);
} // namespace despeckle

#endif
