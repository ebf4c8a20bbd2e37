#ifndef despeckleSegmentation_h
#define despeckleSegmentation_h

#include "despeckleDisplay.h"
#include "despecklePlane.h"
#include "despeckleWeights.h"
#include "despeckleWorkers.h"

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

/** Runs the screen network on a picture that outlives it, a strip at a time. */
class ScreenSegmenter
{
public:
  ScreenSegmenter(Weights weights, const PixelSpan & picture);

  bool
  HasStripsLeft() const
  {
    return m_Done < m_Strips.size();
  }

  void
  RunStrip(const Workers & workers);

  /** Runs the strips that are left. */
  ScreenSegmentation
  Finish(const Workers & workers) &&;

private:
  struct Strip
  {
    bool isCoarse;
    Box  outputs;
  };

  Weights   m_Weights;
  PixelSpan m_Picture;
  /** On a large screen the network sees less than a heartbeat, so a smaller copy tells trace from scan. */
  Index              m_Reduction;
  ScreenSegmentation m_Fine;
  ScreenSegmentation m_Coarse;
  std::vector<Strip> m_Strips;
  std::size_t        m_Done{};
};

/** Writes the annotation network's logit for each pixel of these cells. */
void
SegmentAnnotation(const Weights &   weights,
                  const PixelSpan & picture,
                  const BitImage &  cells,
                  const PixelSpan & logits,
                  Workspace &       workspace);
} // namespace despeckle

#endif
