#include "despeckleClipScreen.h"

#include "despeckleInk.h"

namespace despeckle
{
namespace
{
/** So many cells that contradict a screen make it another. */
constexpr Coordinate TellingCells = 16;

BitImage
ScanOf(const std::vector<FrameAnalysis *> & analyses)
{
  BitImage scan(analyses.at(0)->picture.box);
  for (const FrameAnalysis * analysis : analyses)
  {
    scan = scan | analysis->scan;
  }
  return scan;
}

std::vector<Echoes::Frame>
FramesOf(const std::vector<FrameAnalysis *> & analyses)
{
  std::vector<Echoes::Frame> frames(analyses.size());
  std::transform(analyses.begin(), analyses.end(), frames.begin(), [](const FrameAnalysis * analysis) {
    return Echoes::Frame{ analysis->picture, analysis->annotation };
  });
  return frames;
}

/** Blank cells outside a scan, close to its echoes. Echoes that fade have a wider strip of scan beside them. */
BitImage
RimOf(const BitImage & scanCells, const BitImage & filled, const BitImage & blank)
{
  return ((filled & scanCells).Dilated(2, 2) & blank) - scanCells;
}
} // namespace

bool
ClipScreen::AreAlike(const FrameAnalysis & first, const FrameAnalysis & second)
{
  const auto fits = [](const FrameAnalysis & own, const FrameAnalysis & other) {
    const BitImage cells = own.scan.Cells(SurveyCell);
    const BitImage echoes = other.scan.Cells(SurveyCell) & other.filled;
    return (RimOf(cells, own.filled, own.blank) & echoes).Count() < TellingCells &&
           (echoes - cells).Count() * 3 <= echoes.Count();
  };
  return fits(first, second) && fits(second, first);
}

ClipScreen::ClipScreen(Weights weights, Echoes echoes)
  : m_Weights(std::move(weights))
  , m_Echoes(std::move(echoes))
{}

ClipScreen::Learning::Learning(std::vector<FrameAnalysis *> analyses, ScreenContext hints)
  : m_Analyses(std::move(analyses))
  , m_Hints(std::move(hints))
  , m_Scan(ScanOf(m_Analyses))
  , m_Screen(m_Hints.weights, Echoes(FramesOf(m_Analyses), m_Scan, m_Hints.lossy))
  , m_Fixed(m_Scan.Bounds())
{}

std::optional<ClipScreen>
ClipScreen::Learning::Step(const Workers & workers)
{
  switch (m_Steps++)
  {
    case 0:
      LearnAnnotation(workers);
      return std::nullopt;
    case 1:
      LearnArea();
      return std::nullopt;
    default:
      LearnCells(workers);
      return std::move(m_Screen);
  }
}

ClipScreen
ClipScreen::Learning::Finish(const Workers & workers)
{
  std::optional<ClipScreen> screen;
  while (!screen)
  {
    screen = Step(workers);
  }
  return std::move(*screen);
}

void
ClipScreen::Learning::LearnAnnotation(const Workers & workers)
{
  m_Screen.m_Static = FindStaticAnnotation(m_Analyses, m_Scan & m_Screen.m_Echoes.clear, m_Hints.lossy, workers);
  for (const StaticMark & mark : m_Screen.m_Static.marks)
  {
    mark.pixels.AddTo(m_Fixed);
  }
  m_Fixed = WithMargin(m_Fixed);
}

void
ClipScreen::Learning::LearnArea()
{
  BitImage anyAnnotation = m_Fixed;
  for (const FrameAnalysis * analysis : m_Analyses)
  {
    anyAnnotation = anyAnnotation | analysis->annotation;
  }
  ScanArea area = ScanArea::Of(m_Analyses[0]->picture, m_Scan, m_Screen.m_Echoes, anyAnnotation, m_Hints);
  m_Screen.m_Area = std::move(area.pixels);
  m_Screen.m_Views = std::move(area.views);
}

void
ClipScreen::Learning::LearnCells(const Workers & workers)
{
  constexpr Coordinate         fringeCells = 5;
  const BitImage &             area = m_Screen.m_Area;
  std::vector<BlockStatistics> bare(m_Analyses.size());
  std::vector<BitImage>        marks(m_Analyses.size());
  workers.ForEach(m_Analyses.size(), [&](std::size_t k, std::size_t) {
    bare[k] = { m_Analyses[k]->picture, (area - m_Fixed - m_Analyses[k]->annotation).Eroded(1, 1) };
    marks[k] = m_Analyses[k]->logits.Marks(SureOfMovingAnnotation);
  });
  const BitImage scanCells = (m_Scan | area).Cells(SurveyCell);
  BitImage       blank = ~BitImage(scanCells.Bounds());
  BitImage       filled = area.Cells(SurveyCell);
  BitImage       moving(m_Scan.Bounds());
  for (std::size_t k = 0; k < m_Analyses.size(); ++k)
  {
    blank = blank & m_Analyses[k]->blank;
    filled = filled & m_Analyses[k]->filled;
    moving = moving | (marks[k] - m_Fixed);
  }
  m_Screen.m_Sharpest = BlockStatistics::SeldomExceeded(bare);
  m_Screen.m_Tracks = (moving & area).Cells(SurveyCell);
  m_Screen.m_Rim = RimOf(scanCells, filled, blank);
  m_Screen.m_Filled = std::move(filled);
  const BitImage near = area.Cells(SurveyCell).Dilated(fringeCells, fringeCells);
  m_Screen.m_Empty = (blank & m_Hints.allowed.Cells(SurveyCell)) - near;
  m_Screen.m_Fringe =
    ((near - m_Screen.m_Rim.Dilated(fringeCells, fringeCells)).Pixels(SurveyCell, m_Scan.Bounds()) & m_Hints.allowed) -
    area - (m_Screen.m_Echoes.clear - area).Dilated(4, 4);
}

bool
ClipScreen::Shows(const BlockStatistics & statistics) const
{
  const BitImage filled = statistics.Filled();
  return (m_Rim & filled).Count() < TellingCells && (m_Empty & filled).Count() < TellingCells &&
         (m_Filled & statistics.Blank()).Count() < TellingCells;
}

std::optional<BitImage>
ClipScreen::TissueOf(const PixelSpan & picture,
                     const BitImage &  ignored,
                     Workspace &       workspace,
                     const Workers &   workers) const
{
  BitImage fixed(picture.box);
  BitImage strayed(picture.box);
  BitImage suspects = m_Tracks;
  for (const StaticMark & mark : m_Static.marks)
  {
    if (mark.IsIn(picture))
    {
      mark.pixels.AddTo(fixed);
      if (!mark.IsWholeIn(picture))
      {
        mark.pixels.AddTo(strayed);
      }
    }
    else
    {
      suspects.Add(mark.pixels.bounds.Cells(SurveyCell));
    }
  }

  const BitImage        margins = WithMargin(fixed);
  const BitImage        area = m_Fringe.Count() > 0 ? m_Area | (m_Fringe & m_Echoes.Beyond(picture, 2)) : m_Area;
  const BitImage        unmarked = area - margins - ignored;
  const BlockStatistics statistics(picture, (unmarked | m_Fringe).Eroded(1, 1), workers);
  if (!Shows(statistics))
  {
    return std::nullopt;
  }
  BitImage tissue = area - (margins & m_Static.ink) - WithMargin(strayed) - ignored;
  suspects = (suspects - ignored.Cells(SurveyCell)) | statistics.SharperThan(m_Sharpest);
  if (suspects.Count() == 0)
  {
    return tissue;
  }
  AnnotationLogits logits(picture, m_Weights);
  logits.Follow(suspects, CellsAround(unmarked), ~unmarked, workspace);
  return tissue - FindInk(logits.Marks(SureOfMovingAnnotation, fixed) - fixed, logits);
}
} // namespace despeckle
