#ifndef despeckleOpticalFlow_h
#define despeckleOpticalFlow_h

#include "despecklePointwise.h"

namespace despeckle
{
/** A filtered frame in cells of 4, 8, 16 and 32 pixels, bordered with gaps. */
using Scales = std::array<Plane, 4>;

/** A frame is filled up with gaps to a whole number of these. */
constexpr Index CoarsestMotionCell{ 64, 64, 1 };

/** From the frame in cells of 2 pixels. */
Scales
ScalesOf(const Plane & halved, Workspace & workspace);

/** Where each cell's tissue lies in another frame, across and down, in cells. */
using Displacement = std::array<Plane, 2>;

Displacement
Doubled(const Displacement & displacement, Workspace & workspace);

/** Finds the optical flow of a frame's tissue, by Lucas and Kanade's method from coarse to fine.
 *
 * The motion is held stiff. A supple one would lay the leftover speckle of one frame on that of another, and their mean
 * would keep it. */
class OpticalFlow
{
public:
  /** `precisions` gives one over the speckle's deviation. It lives in the workspace. */
  OpticalFlow(const Scales & own, const GreyTable & precisions, Coordinate windowRadius, Workspace & workspace);

  /** In cells of 8 pixels. `guess` is the result for a nearer frame, or else empty. */
  Displacement
  Find(const Scales & other, const Displacement & guess, Workspace & workspace) const;

private:
  struct Scale
  {
    Plane                levels;
    Plane                precision;
    std::array<Plane, 2> slopes;
    /** Of the normal equations, at half the scale: the diagonal, and the rest. */
    std::array<Plane, 2> inverseDiagonal;
    Plane                inverseCross;
  };

  Displacement
  Improve(const Scale & scale, const Plane & other, const Displacement & start, Workspace & workspace) const;

  Coordinate           m_Radius;
  std::array<Scale, 4> m_Scales;
};
} // namespace despeckle

#endif
