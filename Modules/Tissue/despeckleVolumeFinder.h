#ifndef despeckleVolumeFinder_h
#define despeckleVolumeFinder_h

#include "despeckleAnnotation.h"
#include "despeckleBlockStatistics.h"

namespace despeckle
{
/** Whether some slices from all over a stack are pictures of a scanner's screen, with annotation that stands still. */
bool
ShowScreen(const std::vector<PixelSpan> & slices, const Hints & hints, const Weights & weights);

/** Finds the scanned voxels of a volume that shows no screen: all but its padding, patches of exact zeros, and marks
 * that are plainly drawn on a slice. Its slices may cut the beam at any angle, so no outline is looked for.
 *
 * It is made from some of the slices, and then never changes. */
class VolumeFinder
{
public:
  VolumeFinder(const std::vector<PixelSpan> & samples, const Hints & hints, Weights weights);

  BitImage
  Find(const PixelSpan & grey, const BitImage & coloured) const;

private:
  BitImage
  Scanned(const PixelSpan & grey) const;
  BitImage
  Drawn(const PixelSpan & picture, const BitImage & scanned) const;

  Hints      m_Hints;
  Weights    m_Weights;
  DisplayMap m_Display;
  /** Only what is sharper is shown to the annotation network. */
  BlockStatistics::Sharpness m_Sharpest;
};
} // namespace despeckle

#endif
