#ifndef despeckleLiveFinder_h
#define despeckleLiveFinder_h

#include "despeckleClipScreen.h"

#include <deque>

namespace despeckle
{
/** Finds the tissue in frames of one size as they come. A screen that it does not know is judged frame by frame, and is
 * known after a few. It goes on learning, and no frame gets more than one step of that. */
class LiveFinder
{
public:
  explicit LiveFinder(Weights weights)
    : m_Weights(std::move(weights))
  {}

  /** With `mayLearn`, the frame has time for a step. */
  BitImage
  Find(const PixelSpan & grey, const BitImage & coloured, const Hints & hints, bool mayLearn);

private:
  /** The frames that the next screen will be learnt from. */
  struct Watched
  {
    DisplayMap                display;
    ScreenContext             hints;
    std::deque<PixelBuffer>   pictures{};
    std::deque<FrameAnalysis> analyses{};
  };

  struct Known
  {
    DisplayMap display;
    ClipScreen screen;
  };

  const Watched &
  Watch(const PixelSpan & grey, const DisplayMap & display, const BitImage & coloured, const Hints & hints);
  void
  Learn(Watched & watched);

  Weights                m_Weights;
  std::optional<Watched> m_Watched;
  std::optional<Known>   m_Known;
  Workspace              m_Workspace;
};
} // namespace despeckle

#endif
