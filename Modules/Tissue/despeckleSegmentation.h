#ifndef despeckleSegmentation_h
#define despeckleSegmentation_h

#include "despeckleDisplay.h"
#include "despecklePlane.h"
#include "despeckleWeights.h"

// Inference with the finder's two segmentation networks, which Utilities/Training/finder trains.
namespace despeckle
{
/** Pictures are surveyed in cells of this size. */
constexpr Index SurveyCell{ 8, 8, 1 };

/** The networks give a logit as 128 + 8 * logit. */
constexpr int
ByteOfLogit(double logit)
{
  return 128 + static_cast<int>(8 * logit);
}

/** What the screen network makes of a picture. */
struct ScreenSegmentation
{
  BitImage scan;
  /** Spectral Doppler and M-mode. */
  BitImage trace;
  /** The cells that may hold annotation. */
  BitImage suspects;
};

ScreenSegmentation
SegmentScreen(const Weights & weights, const PixelSpan & picture);

/** Writes the annotation network's logit for each pixel of these cells. */
void
SegmentAnnotation(const Weights &   weights,
                  const PixelSpan & picture,
                  const BitImage &  cells,
                  const PixelSpan & logits,
                  Workspace &       workspace);
} // namespace despeckle

#endif
