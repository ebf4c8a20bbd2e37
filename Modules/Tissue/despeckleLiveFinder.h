#ifndef despeckleLiveFinder_h
#define despeckleLiveFinder_h

#include "despeckleClipScreen.h"

#include <deque>

namespace despeckle
{
/** Finds the tissue in frames of one size as they come. A screen that it does not know is judged frame by frame, and is
 * known after a few. It goes on learning from a sample now and then, in steps so small that no frame is slow. */
class LiveFinder
{
public:
  explicit LiveFinder(Weights weights)
    : m_Weights(std::move(weights))
  {}

  /** With `maySample`, it learns from this frame too, unless it is still at work on another. */
  BitImage
  Find(const PixelSpan & grey, const BitImage & coloured, const Hints & hints, bool maySample, const Workers & workers);

private:
  /** The frames that the next screen will be learnt from. */
  struct Watched
  {
    DisplayMap                display;
    ScreenContext             hints;
    std::deque<PixelBuffer>   pictures{};
    std::deque<FrameAnalysis> analyses{};
  };

  /** A frame on its way to being watched. */
  struct Sample
  {
    PixelBuffer grey;
    DisplayMap  display;
    BitImage    coloured;
    /** It goes with the frames that are being watched, and so its picture is in their display. */
    bool            joins;
    PixelBuffer     picture;
    ScreenSegmenter segmenter;
  };

  struct Known
  {
    DisplayMap display;
    ClipScreen screen;
  };

  Sample
  SampleOf(const PixelSpan & grey, const DisplayMap & display, const BitImage & coloured) const;
  const Watched &
  Watch(Sample sample, const Hints & hints, const Workers & workers);
  /** Returns false if there was none to take. */
  bool
  TakeStep(const Hints & hints, const Workers & workers);
  void
  BeginLearning();

  Weights                m_Weights;
  std::optional<Sample>  m_Sample;
  std::optional<Watched> m_Watched;
  /** What m_Learning refers to. */
  std::optional<Watched>              m_Lesson;
  std::optional<ClipScreen::Learning> m_Learning;
  std::optional<Known>                m_Known;
  Workspace                           m_Workspace;
};
} // namespace despeckle

#endif
