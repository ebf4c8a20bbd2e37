#ifndef despeckleWienerGain_h
#define despeckleWienerGain_h

#include "despeckleZoneField.h"

namespace despeckle
{
/** A square or cube of 2 * radius + 1 samples a side, `step` apart. */
struct Window
{
  Coordinate radius;
  Coordinate step;
  unsigned   dimensions;

  Index
  Margin() const
  {
    return AlongAxes(radius * step, dimensions);
  }
};

/** One band of coefficients, and the inverse of its noise variance: precision = byPosition * byGrey. */
struct NoisyBand
{
  Plane             coefficients;
  const ZoneField * byPosition;
  Plane             byGrey;
};

/** Scales each coefficient by max(0, 1 - 1 / r), where r = precision * (the window's mean square) + parentEvidence.
 *
 * `evidence` gets evidenceWeight * precision * result^2, to be the next finer band's parentEvidence. Either may be
 * empty, and they may be one plane. `result` may be the coefficients' plane, moved by the window's margin. */
void
ApplyWienerGain(const NoisyBand & band,
                const Window &    window,
                const Plane &     parentEvidence,
                float             evidenceWeight,
                const Plane &     result,
                const Plane &     evidence,
                Workspace &       workspace);

/** 1 / source, kept finite and positive. */
void
Reciprocal(const Plane & source, const Plane & result);
} // namespace despeckle

#endif
