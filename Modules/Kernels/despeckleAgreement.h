#ifndef despeckleAgreement_h
#define despeckleAgreement_h

#include "despecklePlane.h"

// Sets a picture beside another that has been moved onto it. Gaps are NaN.
namespace despeckle
{
/** For a step of Lucas and Kanade's method. With the slopes g, which are in deviations, and the displacement d so far,
 * the pull is g (own - moved + g . d) + stiffness d. `precision` turns the difference into deviations, and a gap's is
 * 0. */
void
FindPulls(const Plane &                own,
          const Plane &                moved,
          const Plane &                precision,
          const std::array<Plane, 2> & slopes,
          const std::array<Plane, 2> & displacement,
          float                        stiffness,
          const std::array<Plane, 2> & pulls);

/** In levels. A structure that both pictures have may differ more than one that only one of them has. */
struct Tolerance
{
  Plane least;
  /** The share that is added of the moved picture's local contrast. */
  float ofContrast;
  Plane most;

  /** Lowers `most`, once for all neighbours, so that the smaller of the two contrasts counts. `own` is bordered. */
  void
  LimitByContrastOf(const Plane & own) const;
};

/** Weights that fall from 1 where the two are equal to 0 where they differ by the tolerance, there or nearby. `moved`
 * is bordered with gaps, and a gap in either has no weight. Returns the mean over the rest, or 0 if there is none. */
float
WeighAgreement(const Plane &     own,
               const Plane &     moved,
               const Tolerance & tolerance,
               const Plane &     weights,
               Workspace &       workspace);

/** Running sums of weights, of weighted values, and optionally of their squares. */
struct WeightedSums
{
  Plane weights;
  Plane values;
  Plane squares{};

  /** Adds `more - base` where it is no gap. `base` may be empty, and a weight below 0 counts as 0. */
  void
  Add(const Plane & more, const Plane & base, const Plane & ownWeights, float factor) const;
};
} // namespace despeckle

#endif
