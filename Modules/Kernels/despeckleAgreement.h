#ifndef despeckleAgreement_h
#define despeckleAgreement_h

#include "despecklePlane.h"

// Sets a picture beside another that has been moved onto it. Gaps are NaN. `precision` is one over the speckle's
// deviation at each pixel.
namespace despeckle
{
/** For a step of Lucas and Kanade's method. With the slopes g, which are in deviations, and the displacement d so far,
 * the pull is g (own - moved + g . d) + stiffness d. A gap's difference counts as 0. */
void
FindPulls(const Plane &                own,
          const Plane &                moved,
          const Plane &                precision,
          const std::array<Plane, 2> & slopes,
          const std::array<Plane, 2> & displacement,
          float                        stiffness,
          const std::array<Plane, 2> & pulls);

/** Weights that fall from 1 where the two are equal to 0 where they differ by `limit` deviations, there or nearby. They
 * are 0 in a gap of either. Returns their mean over the rest, or 0 if there is none. */
float
WeighAgreement(const Plane & own,
               const Plane & moved,
               const Plane & precision,
               float         limit,
               const Plane & weights,
               Workspace &   workspace);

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
