#ifndef despeckleTemporalFilter_h
#define despeckleTemporalFilter_h

#include "despeckleAgreement.h"
#include "despeckleMasked.h"
#include "despeckleOpticalFlow.h"
#include "despeckleSpeckleModel.h"
#include "despeckleTeam.h"

namespace despeckle
{
/** One scan of one frame after its method, in the forms that its neighbours need. All that is not tissue is NaN, so
 * annotation, flow and background cannot reach another frame. It keeps its memory for the next frame. */
class FilteredFrame
{
public:
  /** `filter` writes the tissue's results into a plane of NaN. The image starts at pixel zero. */
  void
  Make(const Masked & input, const Box & image, const std::function<void(const Plane &)> & filter, const Team & team);

private:
  friend class TemporalFilter;

  std::unique_ptr<Workspace>        m_Memory{ std::make_unique<Workspace>() };
  std::unique_ptr<Workspace::Scope> m_InUse;
  Plane                             m_Pixels;
  Plane                             m_Halved;
  Scales                            m_Scales;
  /** What the method took away, in cells of 4 pixels. */
  Plane m_Removed;
};

/** The frames before and those after, each from the nearest on. */
using Neighbours = std::array<std::vector<const FilteredFrame *>, 2>;

/** The motion-compensated temporal filter. It averages a filtered frame with its neighbours, along the motion and where
 * they agree, in cells of 2 x 2 pixels:
 *
 * 1. OpticalFlow finds the motion to each neighbour. Standing still is tried as well.
 * 2. A neighbour's weight falls to 0 where it differs by 0.65 deviations of the speckle, or by up to 1.4 where both
 *    frames hold a structure.
 * 3. A frame that repeats the one before it is not counted, and a side ends at a cut.
 * 4. Faint detail is given back as far as the mean of the raw frames bears it out.
 * 5. Each frame keeps its own brightness over wide areas.
 *
 * It works on whole frames, so a result cannot depend on how they were cut. */
class TemporalFilter
{
public:
  /** The model has speckle. */
  explicit TemporalFilter(const SpeckleModel & model);

  /** The result lives as long as the team, and covers at least the image. */
  Plane
  Run(const FilteredFrame & own, const Neighbours & neighbours, const Team & team) const;

private:
  struct Sums;
  class Gathering;
  class Confirmation;

  GreyTable m_Precisions;
  /** Windows grow with the speckle size. */
  double m_Scale;
};
} // namespace despeckle

#endif
