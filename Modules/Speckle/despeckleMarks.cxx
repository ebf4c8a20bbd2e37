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
std::vector<std::uint8_t>
MeasureSharpness(const GreyView & picture)
{
  const Coordinate          width = picture.width;
  std::vector<std::uint8_t> sharpness(width * picture.height);
  for (Coordinate y = 0; y < picture.height; ++y)
  {
    const std::uint8_t * above = picture.Row(y - 1);
    const std::uint8_t * own = picture.Row(y);
    const std::uint8_t * below = picture.Row(y + 1);
    std::uint8_t *       result = &sharpness[y * width];
    for (Coordinate x = 1; x < width - 1; ++x)
    {
      result[x] = std::max(RiseOver(own[x], own[x - 1], own[x + 1]), RiseOver(own[x], above[x], below[x]));
    }
  }
  return sharpness;
}

/** The sharpness that 95% of the speckle stays under. Only wide areas count, which leaves out lines of text. */
int
SpeckleSharpness(const GreyView & sharpness, const BitImage & textured)
{
  Histogram histogram{};
  for (const BitImage::Run & run : textured.Opened(20, 20).Runs())
  {
    if (run.y % 3 == 0)
    {
      for (Coordinate x = run.begin; x < run.end; x += 3)
      {
        ++histogram[sharpness.Row(run.y)[x]];
      }
    }
  }
  std::partial_sum(histogram.begin(), histogram.end(), histogram.begin());
  return static_cast<int>(std::lower_bound(histogram.begin(), histogram.end(), histogram.back() * 95 / 100) -
                          histogram.begin());
}

int
BrightestAround(const GreyView & picture, Coordinate x, Coordinate y)
{
  int brightest = 0;
  for (Coordinate dy = -1; dy <= 1; ++dy)
  {
    for (Coordinate dx = -1; dx <= 1; ++dx)
    {
      brightest = std::max(brightest, picture.At(x + dx, y + dy));
    }
  }
  return brightest;
}

/** How far the pixel stands above both sides of a line one or two pixels wide. */
int
HeightAsLine(const GreyView & picture, Coordinate x, Coordinate y)
{
  int sides = 255;
  for (const auto & [dx, dy] : { std::pair<Coordinate, Coordinate>{ 1, 0 }, { 0, 1 }, { -1, 0 }, { 0, -1 } })
  {
    sides = std::min(
      sides,
      std::max(picture.At(x - dx, y - dy), std::min(picture.At(x + dx, y + dy), picture.At(x + 2 * dx, y + 2 * dy))));
  }
  return picture.At(x, y) - sides;
}

/** Whether the pixel lies in a straight stroke of so many equal pixels. */
bool
IsInStroke(const GreyView & picture, Coordinate x, Coordinate y, int shortest)
{
  for (const auto & [dx, dy] : { std::pair<Coordinate, Coordinate>{ 1, 0 }, { 0, 1 }, { 1, 1 }, { 1, -1 } })
  {
    int length = 1;
    for (const Coordinate sign : { -1, 1 })
    {
      for (Coordinate k = sign; std::abs(k) < shortest && picture.At(x + k * dx, y + k * dy) == picture.At(x, y);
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
FindMarks(const GreyView & picture, const BitImage & textured, bool lossy)
{
  constexpr int                   darkestInk = 90;
  const std::vector<std::uint8_t> sharpnessLevels = MeasureSharpness(picture);
  const GreyView                  sharpness{ sharpnessLevels.data(), picture.width, picture.height };
  const int                       ofSpeckle = SpeckleSharpness(sharpness, textured);
  const int                       certain = std::max(30, 7 * ofSpeckle / 2);
  const auto                      suspect = static_cast<std::uint8_t>(std::clamp(3 * ofSpeckle / 2, 12, 255));
  const BitImage                  suspects = sharpness.Where([=](std::uint8_t value) { return value >= suspect; });

  // The scan's own edge against the background is as sharp as any mark.
  const BitImage scanEdge = textured.Opened(7, 7) & (~textured).Dilated(1, 1);

  BitImage  marks(picture.width, picture.height);
  Histogram strokeLevels{};
  for (const BitImage::Run & run : suspects.Runs())
  {
    for (Coordinate x = run.begin; x < run.end; ++x)
    {
      // The flank of a dark speckle null is sharp too, but it is not the brightest thing around.
      const int level = picture.At(x, run.y);
      const int belowBrightest = BrightestAround(picture, x, run.y) - level;
      // Saturation and coarse grey maps make short, level ridges in tissue too.
      const int  shortest = 4 * sharpness.At(x, run.y) >= 3 * certain ? 4 : 12;
      const bool inStroke = belowBrightest == 0 && level >= darkestInk && IsInStroke(picture, x, run.y, shortest);
      // JPEG leaves no stroke level, so there bright ink is told by its sides alone.
      const bool blurredInk =
        lossy && level >= 2 * darkestInk && HeightAsLine(picture, x, run.y) >= std::max(certain, 60);
      const bool standsOut =
        (sharpness.At(x, run.y) >= certain || blurredInk) && belowBrightest <= level / 8 && !scanEdge.Has(x, run.y);
      if (inStroke || standsOut)
      {
        marks.Add(BitImage::Run{ run.y, x, x + 1 });
      }
      strokeLevels[level] += inStroke ? 1 : 0;
    }
  }

  // Scanners draw in one or two exact levels. Those give away lone dots, and strokes across bright tissue.
  const Coordinate strokes = std::accumulate(strokeLevels.begin(), strokeLevels.end(), Coordinate{});
  BitImage         ink(picture.width, picture.height);
  for (int level = darkestInk; level < 256; ++level)
  {
    if (strokeLevels[level] >= std::max<Coordinate>(24, strokes / 6))
    {
      ink =
        ink | picture.Where([exact = static_cast<std::uint8_t>(level)](std::uint8_t value) { return value == exact; });
    }
  }
  marks = (marks | (ink & suspects)).GrownThrough(ink, 12);
  // JPEG surrounds true marks with sharp ringing.
  return lossy ? marks : WithoutSpeckle(marks, suspects);
}
} // namespace despeckle
