#ifndef despeckleFrameFilter_h
#define despeckleFrameFilter_h

#include "despeckleFilterChain.h"
#include "despeckleFrame.h"
#include "despeckleSink.h"

namespace despeckle
{
/** Makes a frame's results, view by view. A plan keeps one for all its frames, and a live stream renews its own. */
class FrameFilter
{
public:
  /** One scan on the screen, which is measured and filtered as an image of its own. */
  struct View
  {
    Box         box;
    FilterChain chain;
  };

  /** Each view of a frame after its method. */
  using Filtered = std::vector<FilteredFrame>;

  /** A frame among its neighbours, in the order of time. */
  struct Window
  {
    std::vector<const Filtered *> frames;
    std::size_t                   own;
  };

  /** With no views, it gives only the tissue. */
  FrameFilter() = default;
  FrameFilter(std::vector<View> views, const Layout & layout, double strength);

  const std::vector<View> &
  Views() const
  {
    return m_Views;
  }
  bool
  ChangesPixels() const;
  bool
  UsesNeighbours() const;

  /** What the user should know of the results of these settings. */
  std::vector<std::string>
  Notes(const Settings & settings, const ExamDecision & exam, bool wasDetected) const;

  /** The first half of the work, where there are neighbours. */
  void
  Remember(const Frame & frame, Filtered & filtered, FilterChain::Scratch & scratch, const Workers & workers) const;

  /** With an empty window, the frame is filtered on its own. */
  void
  Filter(const Frame &                  frame,
         const std::optional<Colours> & colours,
         const Box &                    box,
         const Results &                results,
         FilterChain::Scratch &         scratch,
         const Workers &                workers,
         const Window &                 window) const;

private:
  FilterChain::Work
  WorkOn(const View & view, const Frame & frame, FilterChain::Scratch & scratch, const Workers & workers) const;

  std::vector<View> m_Views;
  Layout            m_Layout;
  float             m_Share{};
};
} // namespace despeckle

#endif
