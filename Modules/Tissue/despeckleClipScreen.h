#ifndef despeckleClipScreen_h
#define despeckleClipScreen_h

#include "despeckleBlockStatistics.h"
#include "despeckleStaticAnnotation.h"

namespace despeckle
{
/** What stays the same over the frames of a clip that show one screen: the scan area, and the annotation that stands
 * still. */
class ClipScreen
{
public:
  /** Whether two frames have their scans in the same place. */
  static bool
  AreAlike(const FrameAnalysis & first, const FrameAnalysis & second);

  class Learning;

  const std::vector<Box> &
  Views() const
  {
    return m_Views;
  }

  /** The tissue of a frame, or nothing if it shows another screen. No annotation is looked for in `ignored`. */
  std::optional<BitImage>
  TissueOf(const PixelSpan & picture,
           const BitImage &  ignored,
           Workspace &       workspace,
           const Workers &   workers = {}) const;

private:
  ClipScreen(Weights weights, Echoes echoes);

  bool
  Shows(const BlockStatistics & statistics) const;

  Weights          m_Weights;
  Echoes           m_Echoes;
  BitImage         m_Area;
  std::vector<Box> m_Views;
  StaticAnnotation m_Static;
  /** Black pixels beside the area, which the echoes of other frames may yet reach. */
  BitImage m_Fringe;

  // Sets of cells.
  /** Blank in every frame, beside a sharp edge of the scan. */
  BitImage m_Rim;
  /** Blank in every frame, and far from the scan. */
  BitImage m_Empty;
  /** Filled with echoes in every frame. */
  BitImage m_Filled;
  /** Where annotation was seen to move. */
  BitImage m_Tracks;

  /** What this clip's tissue seldom exceeds. Only what is sharper is shown to the annotation network. */
  BlockStatistics::Sharpness m_Sharpest{};
};

/** Makes a screen from frames that are alike, and that outlive it. A live stream takes a step with each frame. */
class ClipScreen::Learning
{
public:
  Learning(std::vector<FrameAnalysis *> analyses, ScreenContext hints);

  /** The last gives the screen. */
  std::optional<ClipScreen>
  Step(const Workers & workers);

  ClipScreen
  Finish(const Workers & workers);

private:
  void
  LearnAnnotation(const Workers & workers);
  void
  LearnArea();
  void
  LearnCells(const Workers & workers);

  std::vector<FrameAnalysis *> m_Analyses;
  ScreenContext                m_Hints;
  BitImage                     m_Scan;
  ClipScreen                   m_Screen;
  /** The static annotation, with its margin. */
  BitImage m_Fixed;
  int      m_Steps{};
};
} // namespace despeckle

#endif
