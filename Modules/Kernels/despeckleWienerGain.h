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

/** What the coarser band of the same direction says of structure. It is read, and then replaced by this band's word to
 * the next: weight * gain^2 * precision * (the mean of the coefficient's square and its window's). It may be empty. */
struct Evidence
{
  Plane plane;
  /** With 0, no band follows, and nothing is written. */
  float weight{};
  /** It is read in the plane's place, unless it is empty. */
  Plane first{};

  const Plane &
  Given() const
  {
    return first ? first : plane;
  }
};

/** Scales each coefficient by the gain 1 - 1 / r, where r = max(1, precision * (the window's mean square) + evidence).
 * `result` may be the coefficients' plane, moved by the window's margin. */
void
ApplyWienerGain(const NoisyBand & band,
                const Window &    window,
                const Evidence &  evidence,
                const Plane &     result,
                Workspace &       workspace);

/** Multiplies `byGrey` by floor + sqrt(r - 1), which is the signal's deviation over the noise's. Here precision is
 * byPosition * byGrey^2. */
void
ScaleBySignal(const NoisyBand & band,
              const Window &    window,
              const Evidence &  evidence,
              float             floor,
              Workspace &       workspace);

/** 1 / source, kept finite and positive. */
void
Reciprocal(const Plane & source, const Plane & result);
} // namespace despeckle

#endif
