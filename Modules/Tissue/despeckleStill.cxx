#include "despeckleStill.h"

#include "despeckleGlance.h"
#include "despeckleTraces.h"
#include "despeckleViews.h"

namespace despeckle
{
BitImage
CellsAround(const BitImage & pixels)
{
  return pixels.Dilated(2, 2).Cells(SurveyCell);
}

ScanArea
ScanArea::Of(const PixelSpan &   picture,
             const BitImage &    scan,
             const Echoes &      echoes,
             const BitImage &    ink,
             const ScreenHints & hints)
{
  ScanArea area{ {}, hints.views };
  if (area.views.size() <= 1)
  {
    area.pixels = ShapeScans(scan, echoes, ink, hints.coloured) & hints.allowed;
  }
  if (area.views.empty())
  {
    area.views = SplitIntoViews(picture, area.pixels, ink);
  }
  if (area.views.size() > 1)
  {
    area.pixels = BitImage(picture.box);
    for (const Box & view : area.views)
    {
      BitImage own(picture.box);
      own.Add(view);
      area.pixels = area.pixels | (ShapeScans(scan & own, echoes, ink, hints.coloured) & own & hints.allowed);
    }
  }
  return area;
}

Still::Still(const PixelSpan & shown, const ScreenHints & hints, Workspace & workspace)
  : picture(shown)
  , scan(shown.box)
  , logits(shown)
  , ink(shown.box)
{
  const Glance glance(picture, scan);
  blank = glance.Blank();
  filled = glance.Filled();
  Sighting sighting = SightScreen(picture);
  // A picture with hardly a flat place is no screen, however strange its noise.
  if (2 * (sighting.scan | sighting.trace).Count() < picture.box.Count() &&
      10 * blank.Count() < picture.box.Cells(SurveyCell).Count())
  {
    sighting.scan = ~BitImage(picture.box);
  }
  scan = WithoutTraces(picture, sighting, hints.shows) & hints.allowed;
  logits.Follow(sighting.suspects.Dilated(1, 1), CellsAround(scan), BitImage(picture.box), workspace);
  ink = WithMargin(logits.Marks(SureOfStillInk));
}

double
Still::InkShare() const
{
  return static_cast<double>((ink & scan).Count() + 1) / static_cast<double>(scan.Count() + 1);
}

ScanArea
Still::Area(const ScreenHints & hints) const
{
  return ScanArea::Of(picture, scan, Echoes({ { picture, ink } }, scan, hints.lossy), ink, hints);
}
} // namespace despeckle
