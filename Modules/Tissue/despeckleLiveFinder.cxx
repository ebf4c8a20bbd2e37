#include "despeckleLiveFinder.h"

#include "despeckleTissueFinder.h"

namespace despeckle
{
BitImage
LiveFinder::Find(const PixelSpan & grey, const BitImage & coloured, const Hints & hints, bool mayLearn)
{
  constexpr std::size_t  enough = 5;
  const Workspace::Scope scope(m_Workspace);
  const bool             learns = m_Watched && m_Watched->analyses.size() >= enough;
  if (learns)
  {
    Learn(*m_Watched);
    m_Watched.reset();
  }
  const BitImage   ignored = FindExcluded(grey, coloured, hints.padding);
  const DisplayMap display({ grey }, hints.padding);
  PixelBuffer      room;
  if (std::optional<BitImage> tissue =
        m_Known && m_Known->display.IsLike(display)
          ? m_Known->screen.TissueOf(m_Known->display.Apply(grey, room), ignored, m_Workspace)
          : std::nullopt)
  {
    if (mayLearn && !learns)
    {
      Watch(grey, display, coloured, hints);
    }
    return std::move(*tissue);
  }
  const Watched &       watched = Watch(grey, display, coloured, hints);
  const FrameAnalysis & analysis = watched.analyses.back();
  return analysis.TissueIn(analysis.Area(watched.hints)) - ignored;
}

const LiveFinder::Watched &
LiveFinder::Watch(const PixelSpan & grey, const DisplayMap & display, const BitImage & coloured, const Hints & hints)
{
  const auto add = [&](Watched & watched) -> const FrameAnalysis & {
    PixelBuffer     room;
    const PixelSpan picture = watched.pictures.emplace_back(grey.box).Span();
    CopyPixels(watched.display.Apply(grey, room), picture, grey.box);
    watched.hints.coloured = watched.hints.coloured | coloured;
    return watched.analyses.emplace_back(picture, watched.hints, m_Workspace);
  };
  if (m_Watched && m_Watched->display.IsLike(display))
  {
    const FrameAnalysis & before = m_Watched->analyses.back();
    if (ClipScreen::AreAlike(before, add(*m_Watched)))
    {
      return *m_Watched;
    }
  }
  Watched & watched = m_Watched.emplace(Watched{ display, ScreenContextOf(hints, coloured, m_Weights) });
  if (IsNegative(add(watched), display, grey, watched.hints, m_Workspace))
  {
    watched = { display.Inverted(), watched.hints };
    add(watched);
  }
  return watched;
}

void
LiveFinder::Learn(Watched & watched)
{
  std::vector<FrameAnalysis *> analyses(watched.analyses.size());
  std::transform(watched.analyses.begin(), watched.analyses.end(), analyses.begin(), [](FrameAnalysis & analysis) {
    return &analysis;
  });
  m_Known.emplace(Known{ watched.display, { analyses, watched.hints, m_Workspace } });
}
} // namespace despeckle
