#ifndef despecklePointwise_h
#define despecklePointwise_h

#include "despecklePlane.h"

#include <functional>

namespace despeckle
{
// The result of each of these may be one of its sources.

void
Multiply(const Plane & first, const Plane & second, const Plane & result);
void
Minimum(const Plane & first, const Plane & second, const Plane & result);
void
Maximum(const Plane & first, const Plane & second, const Plane & result);

/** log(max(source, 0) + offset) */
void
Logarithm(const Plane & source, float offset, const Plane & result);

/** exp(source) - offset */
void
Exponential(const Plane & source, float offset, const Plane & result);

/** A smooth function of the grey level, sampled 32 times an octave above its lowest level.
 * That serves an 8-bit picture and the 70 dB of an envelope alike. */
struct GreyTable
{
  static constexpr int Octaves = 14;
  static constexpr int StepBits = 5;
  static constexpr int Size = (Octaves << StepBits) + 1;

  /** Levels outside the range get the value at its nearer end. */
  GreyTable(double lowestLevel, double highestLevel, const std::function<double(double)> & function);

  float                   lowest;
  float                   scale;
  std::array<float, Size> values{};
};

void
LookUp(const GreyTable & table, const Plane & grey, const Plane & result);
} // namespace despeckle

#endif
