#include "despeckleFrameAnalysis.h"

#include "despeckleBlockStatistics.h"
#include "despeckleInk.h"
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
ScanArea::Of(const PixelSpan &     picture,
             const BitImage &      scan,
             const Echoes &        echoes,
             const BitImage &      annotation,
             const ScreenContext & hints)
{
  ScanArea area{ {}, hints.views };
  if (area.views.size() <= 1)
  {
    area.pixels = ShapeScans(scan, echoes, annotation, hints.coloured) & hints.allowed;
  }
  if (area.views.empty())
  {
    area.views = SplitIntoViews(picture, area.pixels, annotation);
  }
  if (area.views.size() > 1)
  {
    area.pixels = BitImage(picture.box);
    for (const Box & view : area.views)
    {
      BitImage own(picture.box);
      own.Add(view);
      area.pixels = area.pixels | (ShapeScans(scan & own, echoes, annotation, hints.coloured) & own & hints.allowed);
    }
  }
  return area;
}

FrameAnalysis::FrameAnalysis(const PixelSpan & shown, const ScreenContext & hints, Workspace & workspace)
  : FrameAnalysis(shown, ScreenSegmenter(hints.weights, shown).Finish({}), hints, workspace)
{}

FrameAnalysis::FrameAnalysis(const PixelSpan &     shown,
                             ScreenSegmentation    segmentation,
                             const ScreenContext & hints,
                             Workspace &           workspace)
  : picture(shown)
  , scan(shown.box)
  , logits(shown, hints.weights)
{
  const BlockStatistics statistics(picture, scan);
  blank = statistics.Blank();
  filled = statistics.Filled();
  // A picture with hardly a flat place is no screen, however strange its noise.
  if (2 * (segmentation.scan | segmentation.trace).Count() < picture.box.Count() &&
      10 * segmentation.trace.Count() < picture.box.Count() &&
      10 * blank.Count() < picture.box.Cells(SurveyCell).Count())
  {
    segmentation.scan = ~BitImage(picture.box);
  }
  scan = WithoutTraces(segmentation, hints.shows) & hints.allowed;
  logits.Follow(segmentation.suspects.Dilated(1, 1), CellsAround(scan), BitImage(picture.box), workspace);
  marks = logits.Marks(SureOfStaticAnnotation);
  annotation = WithMargin(marks);
}

double
FrameAnalysis::AnnotationShare() const
{
  return static_cast<double>((annotation & scan).Count() + 1) / static_cast<double>(scan.Count() + 1);
}

ScanArea
FrameAnalysis::Area(const ScreenContext & hints) const
{
  return ScanArea::Of(picture, scan, Echoes({ { picture, annotation } }, scan, hints.lossy), annotation, hints);
}

BitImage
FrameAnalysis::TissueIn(const ScanArea & area) const
{
  return area.pixels - FindInk(marks, logits);
}
} // namespace despeckle
