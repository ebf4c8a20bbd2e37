#include "despeckleClipScreen.h"

#include "despeckleQuantile.h"

namespace despeckle
{
namespace
{
/** So many cells that contradict a screen make it another. */
constexpr Coordinate TellingCells = 16;

BitImage
ScanOf(const std::vector<Still *> & stills)
{
  BitImage scan(stills.at(0)->picture.box);
  for (const Still * still : stills)
  {
    scan = scan | still->scan;
  }
  return scan;
}

std::vector<Echoes::Frame>
FramesOf(const std::vector<Still *> & stills)
{
  std::vector<Echoes::Frame> frames(stills.size());
  std::transform(stills.begin(), stills.end(), frames.begin(), [](const Still * still) {
    return Echoes::Frame{ still->picture, still->ink };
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
ClipScreen::AreAlike(const Still & first, const Still & second)
{
  const auto fits = [](const Still & own, const Still & other) {
    const BitImage cells = own.scan.Cells(SurveyCell);
    const BitImage echoes = other.scan.Cells(SurveyCell) & other.filled;
    return (RimOf(cells, own.filled, own.blank) & echoes).Count() < TellingCells &&
           (echoes - cells).Count() * 3 <= echoes.Count();
  };
  return fits(first, second) && fits(second, first);
}

ClipScreen::ClipScreen(const std::vector<Still *> & stills, const ScreenHints & hints, Workspace & workspace)
  : m_Echoes(FramesOf(stills), ScanOf(stills), hints.lossy)
{
  const BitImage scan = ScanOf(stills);
  m_Marks = FindStandingInk(stills, scan & m_Echoes.clear, hints.lossy, workspace);
  BitImage standing(scan.Bounds());
  for (const StandingMark & mark : m_Marks)
  {
    mark.pixels.AddTo(standing);
  }
  standing = WithMargin(standing);
  BitImage anyInk = standing;
  for (const Still * still : stills)
  {
    anyInk = anyInk | still->ink;
  }
  ScanArea area = ScanArea::Of(stills[0]->picture, scan, m_Echoes, anyInk, hints);
  m_Area = std::move(area.pixels);
  m_Views = std::move(area.views);
  LearnCells(stills, scan, standing, hints);
}

void
ClipScreen::LearnCells(const std::vector<Still *> & stills,
                       const BitImage &             scan,
                       const BitImage &             standing,
                       const ScreenHints &          hints)
{
  // Sharper than this, a mark is plain to read, however sharp the speckle.
  constexpr std::uint8_t legible = 120;
  constexpr std::uint8_t invisible = 24;
  constexpr Coordinate   fringeCells = 5;
  const BitImage         scanCells = (scan | m_Area).Cells(SurveyCell);
  BitImage               blank = ~BitImage(scanCells.Bounds());
  BitImage               moving(scan.Bounds());
  m_Filled = m_Area.Cells(SurveyCell);
  std::array<std::vector<std::uint8_t>, 2> sharpest;
  for (const Still * still : stills)
  {
    const Glance glance(still->picture, ~(~m_Area | standing | still->ink).Dilated(1, 1));
    blank = blank & still->blank;
    m_Filled = m_Filled & still->filled;
    moving = moving | (still->logits.Marks(SureOfMovingInk) - standing);
    const Glance::Sharpness own = glance.SharpnessAtRank(1);
    sharpest[0].push_back(own[0]);
    sharpest[1].push_back(own[1]);
  }
  for (const unsigned axis : { 0, 1 })
  {
    m_Sharpest[axis] = std::clamp(Quantile(sharpest[axis], 0.5), invisible, legible);
  }
  m_Tracks = (moving & m_Area).Cells(SurveyCell);
  m_Rim = RimOf(scanCells, m_Filled, blank);
  const BitImage near = m_Area.Cells(SurveyCell).Dilated(fringeCells, fringeCells);
  const BitImage allowedCells = hints.allowed.Cells(SurveyCell);
  m_Empty = (blank & allowedCells) - near;
  m_Fringe = ((near - m_Rim.Dilated(fringeCells, fringeCells)).Pixels(SurveyCell, scan.Bounds()) & hints.allowed) -
             m_Area - (m_Echoes.clear - m_Area).Dilated(4, 4);
}

bool
ClipScreen::Shows(const Glance & glance) const
{
  const BitImage filled = glance.Filled();
  return (m_Rim & filled).Count() < TellingCells && (m_Empty & filled).Count() < TellingCells &&
         (m_Filled & glance.Blank()).Count() < TellingCells;
}

std::optional<BitImage>
ClipScreen::TissueOf(const PixelSpan & picture, const BitImage & ignored, Workspace & workspace) const
{
  BitImage standing(picture.box);
  BitImage suspects = m_Tracks;
  for (const StandingMark & mark : m_Marks)
  {
    if (mark.IsIn(picture))
    {
      mark.pixels.AddTo(standing);
    }
    else
    {
      suspects.Add(mark.pixels.bounds.Cells(SurveyCell));
    }
  }

  const BitImage margins = WithMargin(standing);
  const BitImage area = m_Fringe.Count() > 0 ? m_Area | (m_Fringe & m_Echoes.Beyond(picture, 2)) : m_Area;
  BitImage       tissue = area - margins - ignored;
  const Glance   glance(picture, ~(~(tissue | m_Fringe)).Dilated(1, 1));
  if (!Shows(glance))
  {
    return std::nullopt;
  }
  suspects = (suspects - ignored.Cells(SurveyCell)) | glance.SharperThan(m_Sharpest);
  if (suspects.Count() == 0)
  {
    return tissue;
  }
  InkLogits logits(picture);
  logits.Follow(suspects, CellsAround(tissue), ~tissue, workspace);
  return tissue - WithMargin(logits.Marks(SureOfMovingInk, standing) - standing);
}
} // namespace despeckle
