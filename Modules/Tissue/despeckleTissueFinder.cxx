#include "despeckleTissueFinder.h"

namespace despeckle
{
BitImage
AllowedBy(const Hints & hints, const Box & picture)
{
  BitImage views(picture);
  BitImage excluded(picture);
  for (const Box & box : hints.views)
  {
    views.Add(box);
  }
  for (const Box & box : hints.excluded)
  {
    excluded.Add(box);
  }
  if (hints.views.empty())
  {
    views.Add(picture);
  }
  return views - excluded;
}

ScreenContext
ScreenContextOf(const Hints & hints, const BitImage & coloured, const Weights & weights)
{
  // Regions say where the traces are not.
  return { hints.views, AllowedBy(hints, coloured.Bounds()),
           coloured,    hints.views.empty() ? hints.shows : Hints::Shows::Scan,
           hints.lossy, weights };
}

BitImage
FindExcluded(const PixelSpan & grey, const BitImage & coloured, const std::optional<Hints::Range> & padding)
{
  return padding ? coloured | FindPadding(grey, *padding) : coloured;
}

bool
IsNegative(const FrameAnalysis & analysis,
           const DisplayMap &    display,
           const PixelSpan &     grey,
           const ScreenContext & hints,
           Workspace &           workspace)
{
  // A dark picture with no scan may be a trace, whose negative could pass for tissue.
  const auto isDark = [](std::uint8_t level) { return level < 128; };
  if (analysis.scan.Count() == 0 && 2 * Where(analysis.picture, isDark).Count() > analysis.picture.box.Count())
  {
    return false;
  }
  // In a negative the speckle's nulls are bright and sharp, and annotation seems to be everywhere.
  const double share = analysis.AnnotationShare();
  PixelBuffer  room;
  return share > 0.08 &&
         FrameAnalysis(display.Inverted().Apply(grey, room), hints, workspace).AnnotationShare() < share / 4;
}

TissueFinder::TissueFinder(const std::vector<PixelSpan> & samples,
                           const BitImage &               coloured,
                           const Hints &                  hints,
                           const Weights &                weights,
                           const Workers &                workers)
  : m_Hints(ScreenContextOf(hints, coloured, weights))
  , m_Padding(hints.padding)
  , m_Display(samples, hints.padding)
{
  std::vector<PixelBuffer>                  rooms(samples.size());
  std::vector<std::optional<FrameAnalysis>> analyses(samples.size());
  std::vector<Workspace>                    workspaces(workers.count);
  const auto                                look = [&](std::size_t k, std::size_t worker) {
    analyses[k].emplace(m_Display.Apply(samples[k], rooms[k]), m_Hints, workspaces[worker]);
  };
  workers.ForEach(samples.size(), look);
  if (IsNegative(analyses[0].value(), m_Display, samples[0], m_Hints, workspaces[0]))
  {
    m_Display = m_Display.Inverted();
    workers.ForEach(samples.size(), look);
  }

  std::vector<std::vector<FrameAnalysis *>> screens;
  for (std::optional<FrameAnalysis> & analysis : analyses)
  {
    const auto alike = std::find_if(screens.begin(), screens.end(), [&](const std::vector<FrameAnalysis *> & screen) {
      return ClipScreen::AreAlike(*screen.back(), analysis.value());
    });
    (alike != screens.end() ? *alike : screens.emplace_back()).push_back(&analysis.value());
  }
  // A frame is tried on the commonest screen first.
  std::stable_sort(screens.begin(), screens.end(), [](const auto & a, const auto & b) { return a.size() > b.size(); });
  const FrameAnalysis & first = *screens[0][0];
  if (samples.size() == 1)
  {
    ScanArea area = first.Area(m_Hints);
    m_OfPicture = first.TissueIn(area);
    m_Views = std::move(area.views);
    return;
  }
  for (const std::vector<FrameAnalysis *> & screen : screens)
  {
    m_Screens.push_back(ClipScreen::Learning(screen, m_Hints).Finish(workers));
  }
  // The views hold for the whole clip.
  m_Views = screens.size() == 1 ? m_Screens[0].Views() : hints.views;
}

BitImage
TissueFinder::Find(const PixelSpan & grey, const BitImage & coloured) const
{
  const BitImage ignored = FindExcluded(grey, coloured, m_Padding);
  if (m_OfPicture)
  {
    return *m_OfPicture - ignored;
  }
  Workspace       workspace;
  PixelBuffer     room;
  const PixelSpan picture = m_Display.Apply(grey, room);
  for (const ClipScreen & screen : m_Screens)
  {
    if (std::optional<BitImage> tissue = screen.TissueOf(picture, ignored, workspace))
    {
      return std::move(*tissue);
    }
  }
  const FrameAnalysis analysis(picture, m_Hints, workspace);
  return analysis.TissueIn(analysis.Area(m_Hints)) - ignored;
}
} // namespace despeckle
