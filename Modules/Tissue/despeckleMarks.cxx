#include "despeckleMarks.h"

#include <cstdlib>
#include <numeric>

namespace despeckle
{
namespace
{
using Histogram = std::array<Coordinate, 256>;

std::uint8_t
RiseOver(std::uint8_t value, std::uint8_t first, std::uint8_t second)
{
  const auto mean = static_cast<std::uint8_t>((first + second + 1) / 2);
  return static_cast<std::uint8_t>(std::max(value, mean) - mean);
}

/** How far each pixel stands above its two neighbours, across or down. A slope gives 0. */
PixelBuffer
MeasureSharpness(const PixelSpan & picture)
{
  const Coordinate width = picture.box.Size(0);
  PixelBuffer      sharpness(picture.box);
  for (Coordinate y = 0; y < picture.box.Size(1); ++y)
  {
    const std::uint8_t * above = RowOf(picture, y - 1);
    const std::uint8_t * own = RowOf(picture, y);
    const std::uint8_t * below = RowOf(picture, y + 1);
    std::uint8_t *       result = sharpness.Span().first + y * width;
    for (Coordinate x = 1; x < width - 1; ++x)
    {
      result[x] = std::max(RiseOver(own[x], own[x - 1], own[x + 1]), RiseOver(own[x], above[x], below[x]));
    }
  }
  return sharpness;
}

/** The sharpness that 95% of the speckle stays under. Only wide areas count, which leaves out lines of text. */
int
SpeckleSharpness(const PixelSpan & sharpness, const BitImage & textured)
{
  Histogram histogram{};
  for (const BitImage::Run & run : textured.Opened(20, 20).Runs())
  {
    if (run.y % 3 == 0)
    {
      for (Coordinate x = run.begin; x < run.end; x += 3)
      {
        ++histogram[RowOf(sharpness, run.y)[x]];
      }
    }
  }
  std::partial_sum(histogram.begin(), histogram.end(), histogram.begin());
  return static_cast<int>(std::lower_bound(histogram.begin(), histogram.end(), histogram.back() * 95 / 100) -
                          histogram.begin());
}

int
BrightestAround(const PixelSpan & picture, Coordinate x, Coordinate y)
{
  int brightest = 0;
  for (Coordinate dy = -1; dy <= 1; ++dy)
  {
    for (Coordinate dx = -1; dx <= 1; ++dx)
    {
      brightest = std::max(brightest, LevelAt(picture, x + dx, y + dy));
    }
  }
  return brightest;
}

/** How far the pixel stands above both sides of a line one or two pixels wide. */
int
HeightAsLine(const PixelSpan & picture, Coordinate x, Coordinate y)
{
  int sides = 255;
  for (const auto & [dx, dy] : { std::pair<Coordinate, Coordinate>{ 1, 0 }, { 0, 1 }, { -1, 0 }, { 0, -1 } })
  {
    sides = std::min(sides,
                     std::max(LevelAt(picture, x - dx, y - dy),
                              std::min(LevelAt(picture, x + dx, y + dy), LevelAt(picture, x + 2 * dx, y + 2 * dy))));
  }
  return LevelAt(picture, x, y) - sides;
}

/** Whether the pixel lies in a straight stroke of so many equal pixels. */
bool
IsInStroke(const PixelSpan & picture, Coordinate x, Coordinate y, int shortest)
{
  for (const auto & [dx, dy] : { std::pair<Coordinate, Coordinate>{ 1, 0 }, { 0, 1 }, { 1, 1 }, { 1, -1 } })
  {
    int length = 1;
    for (const Coordinate sign : { -1, 1 })
    {
      for (Coordinate k = sign;
           std::abs(k) < shortest && LevelAt(picture, x + k * dx, y + k * dy) == LevelAt(picture, x, y);
           k += sign)
      {
        ++length;
      }
    }
    if (length >= shortest)
    {
      return true;
    }
  }
  return false;
}

/** Without the specks that stand among many others nearly as sharp, which are a patch of stronger speckle. */
BitImage
WithoutSpeckle(const BitImage & marks, const BitImage & suspects)
{
  constexpr Coordinate largestSpeck = 8;
  constexpr Coordinate reach = 10;
  constexpr int        crowd = 20;
  const BitImage       others = suspects - marks.Dilated(2, 2);
  BitImage             kept(marks.Width(), marks.Height());
  for (const Component & part : FindComponents(marks))
  {
    const Box around = part.bounds.Grown(AlongAxes(reach, 2)).Intersection(Box::OfSize(marks.Width(), marks.Height()));
    int       count = 0;
    for (const auto [x, y, z] : Positions(part.area <= largestSpeck ? around : Box()))
    {
      count += others.Has(x, y) ? 1 : 0;
    }
    if (count < crowd)
    {
      part.AddTo(kept);
    }
  }
  return kept;
}
} // namespace

BitImage
FindMarks(const PixelSpan & picture, const BitImage & textured, bool lossy)
{
  constexpr int     darkestInk = 90;
  const PixelBuffer sharpnessLevels = MeasureSharpness(picture);
  const PixelSpan   sharpness = sharpnessLevels.Span();
  const int         ofSpeckle = SpeckleSharpness(sharpness, textured);
  const int         certain = std::max(30, 7 * ofSpeckle / 2);
  const auto        suspect = static_cast<std::uint8_t>(std::clamp(3 * ofSpeckle / 2, 12, 255));
  const BitImage    suspects = Where(sharpness, [=](std::uint8_t value) { return value >= suspect; });

  // The scan's own edge against the background is as sharp as any mark.
  const BitImage scanEdge = textured.Opened(7, 7) & (~textured).Dilated(1, 1);

  BitImage  marks(picture.box.Size(0), picture.box.Size(1));
  Histogram strokeLevels{};
  for (const BitImage::Run & run : suspects.Runs())
  {
    for (Coordinate x = run.begin; x < run.end; ++x)
    {
      // The flank of a dark speckle null is sharp too, but it is not the brightest thing around.
      const int level = LevelAt(picture, x, run.y);
      const int belowBrightest = BrightestAround(picture, x, run.y) - level;
      // Saturation and coarse grey maps make short, level ridges in tissue too.
      const int  shortest = 4 * LevelAt(sharpness, x, run.y) >= 3 * certain ? 4 : 12;
      const bool inStroke = belowBrightest == 0 && level >= darkestInk && IsInStroke(picture, x, run.y, shortest);
      // JPEG leaves no stroke level, so there bright ink is told by its sides alone.
      const bool blurredInk =
        lossy && level >= 2 * darkestInk && HeightAsLine(picture, x, run.y) >= std::max(certain, 60);
      const bool standsOut = (LevelAt(sharpness, x, run.y) >= certain || blurredInk) && belowBrightest <= level / 8 &&
                             !scanEdge.Has(x, run.y);
      if (inStroke || standsOut)
      {
        marks.Add(BitImage::Run{ run.y, x, x + 1 });
      }
      strokeLevels[level] += inStroke ? 1 : 0;
    }
  }

  // Scanners draw in one or two exact levels. Those give away lone dots, and strokes across bright tissue.
  const Coordinate strokes = std::accumulate(strokeLevels.begin(), strokeLevels.end(), Coordinate{});
  BitImage         ink(picture.box.Size(0), picture.box.Size(1));
  for (int level = darkestInk; level < 256; ++level)
  {
    if (strokeLevels[level] >= std::max<Coordinate>(24, strokes / 6))
    {
      ink =
        ink | Where(picture, [exact = static_cast<std::uint8_t>(level)](std::uint8_t value) { return value == exact; });
    }
  }
  marks = (marks | (ink & suspects)).GrownThrough(ink, 12);
  // JPEG surrounds true marks with sharp ringing.
  return lossy ? marks : WithoutSpeckle(marks, suspects);
}
} // namespace despeckle
