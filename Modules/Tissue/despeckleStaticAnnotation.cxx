#include "despeckleStaticAnnotation.h"

#include "despeckleInk.h"

#include <cstdlib>
#include <map>

namespace despeckle
{
namespace
{
/** How far each pixel's level moves between the frames. */
PixelBuffer
MeasureMotion(const std::vector<FrameAnalysis *> & analyses)
{
  const Box                 box = analyses[0]->picture.box;
  PixelBuffer               motion(box);
  std::uint8_t * const      highest = motion.Span().first;
  std::vector<std::uint8_t> lowest(box.Count(), 255);
  for (const FrameAnalysis * analysis : analyses)
  {
    const std::uint8_t * levels = analysis->picture.first;
    std::transform(lowest.begin(), lowest.end(), levels, lowest.begin(), [](auto a, auto b) { return std::min(a, b); });
    std::transform(highest, highest + box.Count(), levels, highest, [](auto a, auto b) { return std::max(a, b); });
  }
  std::transform(highest, highest + box.Count(), lowest.begin(), highest, [](auto a, auto b) {
    return static_cast<std::uint8_t>(a - b);
  });
  return motion;
}

/** Strokes that keep their level between pixels that move. */
BitImage
FindUnmoved(const PixelBuffer & motion, const BitImage & lit, bool lossy)
{
  // Fewer pixels stand still together by chance.
  constexpr Coordinate shortest = 8;
  const std::uint8_t   most = lossy ? 6 : 1;
  const BitImage       constant = Where(motion.Span(), [most](std::uint8_t range) { return range <= most; }) & lit;
  BitImage             unmoved(lit.Bounds());
  for (const Component & stroke : FindComponents(constant - constant.Opened(2, 2)))
  {
    Coordinate beside = 0;
    for (const BitImage::Run & run : stroke.runs)
    {
      for (Coordinate x = run.begin; x < run.end && stroke.area >= shortest; ++x)
      {
        const auto across = [&](Coordinate dx, Coordinate dy) {
          return std::min(LevelAt(motion.Span(), x - dx, run.y - dy), LevelAt(motion.Span(), x + dx, run.y + dy));
        };
        beside += std::max(across(2, 0), across(0, 2));
      }
    }
    if (beside >= (3 * most + 12) * stroke.area)
    {
      stroke.AddTo(unmoved);
    }
  }
  return unmoved;
}

/** Whether a pixel moves far less than the tissue around it, as the middle of a soft dot does. */
bool
IsSteady(const PixelSpan & motion, const Index & pixel)
{
  constexpr Coordinate beyondDot = 3;
  int                  around = 0;
  for (const Index way : Positions(BoxAt({}).Grown({ 1, 1, 0 })))
  {
    around += LevelAt(motion, pixel[0] + beyondDot * way[0], pixel[1] + beyondDot * way[1]);
  }
  return around >= 9 * (2 * *motion.At(pixel) + 12);
}

/** Writes, for some pixels, the median of a byte that `of` takes from each frame. */
template <typename TOf>
void
TakeMedians(const std::vector<FrameAnalysis *> & analyses,
            const BitImage &                     pixels,
            const TOf &                          of,
            const PixelBuffer &                  medians)
{
  std::vector<std::uint8_t> values(analyses.size());
  const auto                middle = values.begin() + static_cast<Coordinate>(values.size() - 1) / 2;
  for (const BitImage::Run & run : pixels.Runs())
  {
    for (Coordinate x = run.begin; x < run.end; ++x)
    {
      std::transform(analyses.begin(), analyses.end(), values.begin(), [&](const FrameAnalysis * analysis) {
        return RowOf(of(*analysis), run.y)[x];
      });
      std::sort(values.begin(), values.end());
      medians.At(x, run.y) = *middle;
    }
  }
}

StaticMark
WithLevels(Component pixels, const PixelSpan & picture)
{
  StaticMark mark{ std::move(pixels), {} };
  for (const BitImage::Run & run : mark.pixels.runs)
  {
    mark.levels.insert(mark.levels.end(), RowOf(picture, run.y) + run.begin, RowOf(picture, run.y) + run.end);
  }
  return mark;
}

constexpr int SameLevel = 32;

/** How many of a mark's pixels of at least this level have another in the picture. */
Coordinate
CountMoved(const StaticMark & mark, const PixelSpan & picture, int darkest)
{
  Coordinate moved = 0;
  auto       level = mark.levels.begin();
  for (const BitImage::Run & run : mark.pixels.runs)
  {
    std::for_each(RowOf(picture, run.y) + run.begin, RowOf(picture, run.y) + run.end, [&](std::uint8_t own) {
      moved += *level >= darkest && std::abs(own - *level) > SameLevel ? 1 : 0;
      ++level;
    });
  }
  return moved;
}
} // namespace

bool
StaticMark::IsIn(const PixelSpan & picture) const
{
  // Much of a dot's mark is the tissue beside it, which moves on.
  constexpr Coordinate largestDot = 16;
  return 4 * CountMoved(*this, picture, 0) <= pixels.area || (pixels.area <= largestDot && IsWholeIn(picture));
}

bool
StaticMark::IsWholeIn(const PixelSpan & picture) const
{
  return CountMoved(*this, picture, *std::max_element(levels.begin(), levels.end()) - SameLevel / 2) == 0;
}

StaticAnnotation
FindStaticAnnotation(const std::vector<FrameAnalysis *> & analyses,
                     const BitImage &                     lit,
                     bool                                 lossy,
                     const Workers &                      workers)
{
  constexpr int     stillness = ByteOfLogit(7) - ByteOfLogit(0);
  const PixelBuffer motion = MeasureMotion(analyses);
  const BitImage    unmoved = FindUnmoved(motion, lit, lossy);
  const PixelBuffer usual(lit.Bounds());
  AnnotationLogits  fixed(usual.Span(), analyses.at(0)->logits.weights);
  fixed.seen = unmoved.Cells(SurveyCell);
  for (const FrameAnalysis * analysis : analyses)
  {
    for (const Index & pixel : analysis->logits.AtLeast(ByteOfLogit(0), analysis->logits.seen))
    {
      fixed.seen.Add(BoxAt(pixel).Grown({ 1, 1, 0 }).Intersection(lit.Bounds()).Cells(SurveyCell));
    }
  }
  workers.ForEach(analyses.size(), [&](std::size_t k, std::size_t) {
    Workspace workspace;
    analyses[k]->logits.Follow(fixed.seen, fixed.seen, unmoved, workspace);
  });

  const BitImage pixels = fixed.seen.Pixels(SurveyCell, lit.Bounds());
  TakeMedians(
    analyses,
    pixels.Dilated(InkReach, InkReach),
    [](const FrameAnalysis & analysis) { return analysis.picture; },
    usual);
  TakeMedians(
    analyses, pixels, [](const FrameAnalysis & analysis) { return analysis.logits.values.Span(); }, fixed.values);
  // A dot is too short to prove its stillness, which only settles the network's doubt.
  BitImage still = unmoved;
  for (const Index & pixel : fixed.AtLeast(ByteOfLogit(-2), fixed.seen))
  {
    still.Add(IsSteady(motion.Span(), pixel) ? BoxAt(pixel) : Box());
  }
  for (const BitImage::Run & run : still.Runs())
  {
    for (Coordinate x = run.begin; x < run.end; ++x)
    {
      fixed.values.At(x, run.y) = static_cast<std::uint8_t>(std::min(fixed.values.At(x, run.y) + stillness, 255));
    }
  }

  // Cell by cell, since part of a mark may change, as where a beat runs along an ECG.
  const BitImage             marks = fixed.Marks(SureOfStaticAnnotation);
  std::map<Index, Component> pieces;
  for (const BitImage::Run & run : marks.Runs())
  {
    for (const Index cell : Positions(run.Bounds().Cells(SurveyCell)))
    {
      const Box part = BoxAt(cell).Pixels(SurveyCell).Intersection(run.Bounds());
      pieces[cell].Add({ run.y, part.lower[0], part.upper[0] });
    }
  }
  StaticAnnotation annotation{ {}, FindInk(marks, fixed) };
  annotation.marks.reserve(pieces.size());
  for (auto & [cell, piece] : pieces)
  {
    annotation.marks.push_back(WithLevels(std::move(piece), usual.Span()));
  }
  return annotation;
}
} // namespace despeckle
