#ifndef despeckleThreshold_h
#define despeckleThreshold_h

#include "despecklePlane.h"

// Operators on wavelet coefficients. Each works on u = |coefficient| * scale, so its limits are in deviations of the
// noise when `scale` is the inverse of that deviation. The result may be the source.
namespace despeckle
{
/** 0 up to the threshold, and u - shift above it: hard for a shift of 0, and soft for a shift of the threshold. */
void
ShrinkWithDeadZone(const Plane & coefficients, const Plane & scale, float threshold, float shift, const Plane & result);

/** u exp(rate (u - threshold)) below the threshold, and u above it. */
void
ShrinkExponentially(const Plane & coefficients, const Plane & scale, float threshold, float rate, const Plane & result);

/** u^3 / (3 threshold^2) below the threshold, and u - 2 threshold / 3 above it. */
void
ShrinkByPolynomial(const Plane & coefficients, const Plane & scale, float threshold, const Plane & result);

/** first + share * (second - first) */
void
Mix(const Plane & first, const Plane & second, const Plane & share, const Plane & result);
} // namespace despeckle

#endif
