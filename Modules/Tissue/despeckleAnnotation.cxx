#include "despeckleAnnotation.h"

#include <cstdlib>

namespace despeckle
{
namespace
{
constexpr int Likely = ByteOfLogit(0);
/** How much less sure the network may be of a pixel near one that it is sure of. */
constexpr int Vouched = ByteOfLogit(2) - Likely;

BitImage
SetOf(const std::vector<Index> & pixels, const Box & bounds)
{
  BitImage set(bounds);
  for (const auto [x, y, z] : pixels)
  {
    set.Add(BitImage::Run{ y, x, x + 1 });
  }
  return set;
}

/** Adds the pixels of a bright dot that has one exact level and no soft edge, which no echo has. */
void
AddFlatDot(const PixelSpan & picture, const Index & pixel, std::vector<Index> & annotation)
{
  const Box          around = BoxAt(pixel).Grown(AlongAxes(2, 2)).Intersection(picture.box);
  const int          level = *picture.At(pixel);
  std::vector<Index> dot;
  for (const Index at : Positions(around))
  {
    if (*picture.At(at) == level)
    {
      dot.push_back(at);
    }
    else if (*picture.At(at) > level - 40)
    {
      return;
    }
  }
  if (dot.size() >= 4 && static_cast<Coordinate>(dot.size()) < around.Count())
  {
    annotation.insert(annotation.end(), dot.begin(), dot.end());
  }
}

/** Closes the gaps where a line grows doubtful over an echo. The tissue between two dots has not their level. */
BitImage
Bridged(const BitImage & marks, const std::vector<Index> & doubtful, const PixelSpan & picture)
{
  constexpr Coordinate reach = 3;
  constexpr int        likeLevel = 32;
  const BitImage       gaps = marks.Dilated(reach, reach).Eroded(reach, reach) - marks;
  BitImage             bridged = marks;
  for (const Index & pixel : doubtful)
  {
    if (!gaps.Has(pixel[0], pixel[1]))
    {
      continue;
    }
    for (const Index other : Positions(BoxAt(pixel).Grown({ reach, reach, 0 }).Intersection(picture.box)))
    {
      if (marks.Has(other[0], other[1]) && std::abs(*picture.At(other) - *picture.At(pixel)) <= likeLevel)
      {
        bridged.Add(BoxAt(pixel));
      }
    }
  }
  return bridged;
}

/** Adds the straight strokes that go on from a mark at its very level, as a grey caliper's arm does over an echo. */
BitImage
WithWholeStrokes(const BitImage & marks, const PixelSpan & picture, const BitImage & within)
{
  constexpr Coordinate shortest = 3;
  constexpr Coordinate longest = 10;
  BitImage             whole = marks;
  const auto           follow = [&](Coordinate x, Coordinate y, Coordinate across, Coordinate down) {
    const int  level = LevelAt(picture, x, y);
    const auto goesOn = [&](Coordinate u, Coordinate v) {
      return picture.box.Contains(BoxAt({ u, v, 0 })) && LevelAt(picture, u, v) == level && !marks.Has(u, v) &&
             within.Has(u, v) &&
             (LevelAt(picture, u - down, v + across) != level || LevelAt(picture, u + down, v - across) != level);
    };
    Coordinate length = 0;
    while (length < longest && goesOn(x + (length + 1) * across, y + (length + 1) * down))
    {
      ++length;
    }
    for (Coordinate step = 1; step <= length && length >= shortest; ++step)
    {
      whole.Add(BoxAt({ x + step * across, y + step * down, 0 }));
    }
  };
  for (const BitImage::Run & run : marks.Runs())
  {
    for (const auto [x, y, z] : Positions(run.Bounds()))
    {
      for (const Index way : Positions(BoxAt({}).Grown({ 1, 1, 0 })))
      {
        follow(x, y, way[0], way[1]);
      }
    }
  }
  return whole;
}
} // namespace

AnnotationLogits::AnnotationLogits(const PixelSpan & shown, Weights networks)
  : weights(std::move(networks))
  , picture(shown)
  , values(shown.box)
  , seen(shown.box.Cells(SurveyCell))
{}

void
AnnotationLogits::Follow(const BitImage & suspects,
                         const BitImage & within,
                         const BitImage & known,
                         Workspace &      workspace)
{
  for (BitImage next = (suspects & within) - seen; next.Count() > 0;)
  {
    SegmentAnnotation(weights, picture, next, values.Span(), workspace);
    seen = seen | next;
    BitImage annotated(seen.Bounds());
    for (const Index & pixel : AtLeast(Likely, next))
    {
      annotated.Add(known.Has(pixel[0], pixel[1]) ? Box() : BoxAt(pixel).Cells(SurveyCell));
    }
    // Each step costs a halo, so it may as well be long.
    next = (((annotated.Dilated(1, 1) & within) - seen).Dilated(1, 1) & within) - seen;
  }
}

std::vector<Index>
AnnotationLogits::AtLeast(int logit, const BitImage & cells) const
{
  std::vector<Index> pixels;
  for (const BitImage::Run & run : cells.Runs())
  {
    const Box box = run.Bounds().Pixels(SurveyCell).Intersection(picture.box);
    for (const auto [left, y, z] : Rows(box))
    {
      const std::uint8_t * row = RowOf(values.Span(), y);
      for (Coordinate x = left; x < box.upper[0]; ++x)
      {
        if (row[x] >= logit)
        {
          pixels.push_back({ x, y, z });
        }
      }
    }
  }
  return pixels;
}

BitImage
AnnotationLogits::Marks(int sure, const BitImage & known) const
{
  // The dots of a line, and the letters of a word, vouch for each other.
  constexpr Coordinate reach = 7;
  std::vector<Index>   certain = AtLeast(sure, seen);
  for (const Index & pixel : AtLeast(sure - 2 * Vouched, seen))
  {
    if (*values.Span().At(pixel) < sure)
    {
      AddFlatDot(picture, pixel, certain);
    }
  }
  const auto isKnown = [&](const Index & pixel) { return known.Width() > 0 && known.Has(pixel[0], pixel[1]); };
  certain.erase(std::remove_if(certain.begin(), certain.end(), isKnown), certain.end());
  BitImage marks(picture.box);
  if (certain.empty())
  {
    return marks;
  }

  // Most scanners draw in one or two exact levels. If tissue seldom has them, they give away a faint dot.
  std::array<std::size_t, 256> ofAnnotation{};
  std::array<std::size_t, 256> ofAll{};
  for (const Index & pixel : certain)
  {
    ++ofAnnotation[*picture.At(pixel)];
  }
  for (const BitImage::Run & run : seen.Pixels(SurveyCell, picture.box).Runs())
  {
    std::for_each(
      RowOf(picture, run.y) + run.begin, RowOf(picture, run.y) + run.end, [&](std::uint8_t level) { ++ofAll[level]; });
  }
  std::vector<Index> pixels = AtLeast(sure - 3 * Vouched, seen);
  const auto         isDoubted = [&, often = std::max<std::size_t>(certain.size() / 6, 12)](const Index & pixel) {
    const std::uint8_t level = *picture.At(pixel);
    return *values.Span().At(pixel) < sure - Vouched &&
           (ofAnnotation[level] < often || 2 * ofAnnotation[level] < ofAll[level]);
  };
  pixels.erase(std::remove_if(pixels.begin(), pixels.end(), isDoubted), pixels.end());

  const BitImage seeds = SetOf(certain, picture.box);
  const BitImage likely =
    (SetOf(pixels, picture.box) | seeds).GrownThrough(SetOf(AtLeast(Likely, seen), picture.box), 2);
  for (const Component & mark : FindComponents(likely.Dilated(reach, reach)))
  {
    if (mark.CountOf(seeds) > 0)
    {
      mark.AddTo(marks);
    }
  }
  return WithWholeStrokes(
    Bridged(marks & likely, AtLeast(Likely - Vouched, seen), picture), picture, seen.Pixels(SurveyCell, picture.box));
}

BitImage
WithMargin(const BitImage & annotation)
{
  return annotation.Dilated(1, 1) | annotation.Dilated(2, 0) | annotation.Dilated(0, 2);
}
} // namespace despeckle
