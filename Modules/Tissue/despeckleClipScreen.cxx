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

ClipScreen::ClipScreen(const std::vector<FrameAnalysis *> & analyses,
                       const ScreenContext &                hints,
                       Workspace &                          workspace)
  : m_Weights(hints.weights)
  , m_Echoes(FramesOf(analyses), ScanOf(analyses), hints.lossy)
{
  const BitImage scan = ScanOf(analyses);
  m_Static = FindStaticAnnotation(analyses, scan & m_Echoes.clear, hints.lossy, workspace);
  BitImage fixed(scan.Bounds());
  for (const StaticMark & mark : m_Static.marks)
  {
    mark.pixels.AddTo(fixed);
  }
  fixed = WithMargin(fixed);
  BitImage anyAnnotation = fixed;
  for (const FrameAnalysis * analysis : analyses)
  {
    anyAnnotation = anyAnnotation | analysis->annotation;
  }
  ScanArea area = ScanArea::Of(analyses[0]->picture, scan, m_Echoes, anyAnnotation, hints);
  m_Area = std::move(area.pixels);
  m_Views = std::move(area.views);
  LearnCells(analyses, scan, fixed, hints);
}

void
ClipScreen::LearnCells(const std::vector<FrameAnalysis *> & analyses,
                       const BitImage &                     scan,
                       const BitImage &                     fixed,
                       const ScreenContext &                hints)
{
  constexpr Coordinate fringeCells = 5;
  const BitImage       scanCells = (scan | m_Area).Cells(SurveyCell);
  BitImage             blank = ~BitImage(scanCells.Bounds());
  BitImage             moving(scan.Bounds());
  m_Filled = m_Area.Cells(SurveyCell);
  std::vector<BlockStatistics> bare;
  for (const FrameAnalysis * analysis : analyses)
  {
    bare.emplace_back(analysis->picture, (m_Area - fixed - analysis->annotation).Eroded(1, 1));
    blank = blank & analysis->blank;
    m_Filled = m_Filled & analysis->filled;
    moving = moving | (analysis->logits.Marks(SureOfMovingAnnotation) - fixed);
  }
  m_Sharpest = BlockStatistics::SeldomExceeded(bare);
  m_Tracks = (moving & m_Area).Cells(SurveyCell);
  m_Rim = RimOf(scanCells, m_Filled, blank);
  const BitImage near = m_Area.Cells(SurveyCell).Dilated(fringeCells, fringeCells);
  const BitImage allowedCells = hints.allowed.Cells(SurveyCell);
  m_Empty = (blank & allowedCells) - near;
  m_Fringe = ((near - m_Rim.Dilated(fringeCells, fringeCells)).Pixels(SurveyCell, scan.Bounds()) & hints.allowed) -
             m_Area - (m_Echoes.clear - m_Area).Dilated(4, 4);
}

bool
ClipScreen::Shows(const BlockStatistics & statistics) const
{
  const BitImage filled = statistics.Filled();
  return (m_Rim & filled).Count() < TellingCells && (m_Empty & filled).Count() < TellingCells &&
         (m_Filled & statistics.Blank()).Count() < TellingCells;
}

std::optional<BitImage>
ClipScreen::TissueOf(const PixelSpan & picture, const BitImage & ignored, Workspace & workspace) const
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
  const BlockStatistics statistics(picture, (unmarked | m_Fringe).Eroded(1, 1));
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
