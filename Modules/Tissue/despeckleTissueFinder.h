#ifndef despeckleTissueFinder_h
#define despeckleTissueFinder_h

#include "despeckleClipScreen.h"
#include "despeckleWorkers.h"

namespace despeckle
{
/** Tells the tissue on a scanner's screen from its background, panels, bars, text, calipers and traces.
 *
 * 1. DisplayMap stretches the levels, so that their unit does not matter.
 * 2. The screen network says which pixels are scan or trace, and where there may be annotation.
 * 3. The annotation network looks at those places pixel by pixel. Doubtful pixels count too if they have the exact
 * level in which this screen is drawn.
 * 4. Each scan gets a smooth outline. Without regions, a gap, a waist or a seam divides the screen into views.
 * 5. In a clip, a stroke that keeps its level while the speckle beside it moves is annotation too.
 *
 * It is made from a picture, or from some frames of a clip. After that it never changes, so a frame's tissue does not
 * depend on the order of the frames, and threads may share it. */
class TissueFinder
{
public:
  /** The grey levels may be of any type. `coloured` is what has a colour in any of them. */
  TissueFinder(const std::vector<PixelSpan> & samples,
               const BitImage &               coloured,
               const Hints &                  hints,
               const Weights &                weights = {},
               const Workers &                workers = {});

  /** `coloured` is never tissue. A finder that was made from one picture is for that picture alone. */
  BitImage
  Find(const PixelSpan & grey, const BitImage & coloured) const;

  /** Those of the hints, or else a box for each scan that was found. None stands for the whole picture. */
  const std::vector<Box> &
  Views() const
  {
    return m_Views;
  }

private:
  ScreenContext               m_Hints;
  std::optional<Hints::Range> m_Padding;
  DisplayMap                  m_Display;
  std::optional<BitImage>     m_OfPicture;
  std::vector<ClipScreen>     m_Screens;
  std::vector<Box>            m_Views;
};

/** Where a header says that tissue can be. */
BitImage
AllowedBy(const Hints & hints, const Box & picture);

ScreenContext
ScreenContextOf(const Hints & hints, const BitImage & coloured, const Weights & weights);

/** What is no tissue whatever the networks say: colour, and the padding that a header declares. */
BitImage
FindExcluded(const PixelSpan & grey, const BitImage & coloured, const std::optional<Hints::Range> & padding);

/** Whether `grey`, which `display` made into the picture of this analysis, is a negative. */
bool
IsNegative(const FrameAnalysis & analysis,
           const DisplayMap &    display,
           const PixelSpan &     grey,
           const ScreenContext & hints,
           Workspace &           workspace);
} // namespace despeckle

#endif
