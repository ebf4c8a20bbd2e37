#include "despeckleLabelMap.h"

#include <map>
#include <numeric>

// Along a line, speckle rises and falls again and again, between values of its own. A label map stays level, and where
// JPEG or resizing has made it swing, it does so beside a far greater edge, or from its background and back.
namespace despeckle
{
namespace
{
/** JPEG's ringing stays within blocks of this side, or of twice that for colours. */
constexpr Coordinate CellSide = 8;
/** Of the contrast within two cells. Ringing stays under it. */
constexpr float LeastSwing = 0.25F;
/** More in a row than the walls and cavities of an organ give. */
constexpr int SwingsOfSpeckle = 8;
/** A value that lasts so long between two jumps is a class. */
constexpr Coordinate ShortestPatch = 5;

struct Grid
{
  Grid(Coordinate columns, Coordinate rows)
    : box(Box::OfSize(columns, rows))
    , values(box.Count())
  {}

  float &
  operator[](const Index & at)
  {
    return values[box.Offset(at[0], at[1], 0)];
  }
  float
  operator[](const Index & at) const
  {
    return values[box.Offset(at[0], at[1], 0)];
  }

  Box                box;
  std::vector<float> values;
};

Grid
BrightnessOf(const PixelSpan & picture)
{
  const std::vector<float> samples = ToFloats(picture);
  const std::vector<float> weights = picture.channels > 2 ? std::vector{ 0.299F, 0.587F, 0.114F } : std::vector{ 1.0F };
  Grid                     grey(picture.box.Size(0), picture.box.Size(1));
  for (std::size_t k = 0; k < grey.values.size(); ++k)
  {
    const float value = std::inner_product(weights.begin(), weights.end(), &samples[k * picture.channels], 0.0F);
    grey.values[k] = std::isfinite(value) ? value : 0;
  }
  return grey;
}

/** As it was before any enlargement that repeated its pixels: without the rows and columns that equal the one before.
 */
Grid
WithoutRepeats(const Grid & grey)
{
  std::array<std::vector<Coordinate>, 2> kept;
  for (unsigned axis = 0; axis < 2; ++axis)
  {
    for (Coordinate line = 0; line < grey.box.Size(axis); ++line)
    {
      bool differs = line == 0;
      for (Index at = AlongAxis(line, axis); !differs && at[1 - axis] < grey.box.Size(1 - axis); ++at[1 - axis])
      {
        Index before = at;
        --before[axis];
        differs = grey[at] != grey[before];
      }
      kept[axis].insert(kept[axis].end(), differs ? 1 : 0, line);
    }
  }
  Grid plain(static_cast<Coordinate>(kept[0].size()), static_cast<Coordinate>(kept[1].size()));
  for (const Index at : Positions(plain.box))
  {
    plain[at] = grey[{ kept[0][at[0]], kept[1][at[1]], 0 }];
  }
  return plain;
}

/** For each cell, the range of the values within two cells of it. */
Grid
ContrastOf(const Grid & grey)
{
  const Index cell = CellOf(CellSide, 2);
  const Box   cells = grey.box.Cells(cell);
  Grid        lowest(cells.Size(0), cells.Size(1));
  Grid        highest = lowest;
  Grid        contrast = lowest;
  for (const Index at : Positions(cells))
  {
    const Box pixels = BoxAt(at).Pixels(cell).Intersection(grey.box);
    lowest[at] = highest[at] = grey[pixels.lower];
    for (const Index pixel : Positions(pixels))
    {
      lowest[at] = std::min(lowest[at], grey[pixel]);
      highest[at] = std::max(highest[at], grey[pixel]);
    }
  }
  for (const Index at : Positions(cells))
  {
    float low = lowest[at];
    float high = highest[at];
    for (const Index other : Positions(BoxAt(at).Grown({ 2, 2, 0 }).Intersection(cells)))
    {
      low = std::min(low, lowest[other]);
      high = std::max(high, highest[other]);
    }
    contrast[at] = high - low;
  }
  return contrast;
}

struct Flatness
{
  /** Of the pixels that equal the next in their row. */
  double share;
  /** The most common of their values. */
  float background;
};

Flatness
FlatnessOf(const Grid & grey)
{
  std::map<float, Coordinate> counts;
  for (const Index row : Rows(grey.box))
  {
    for (Coordinate start = 0, x = 1; x <= grey.box.Size(0); ++x)
    {
      if (const float value = grey[{ start, row[1], 0 }]; x == grey.box.Size(0) || grey[{ x, row[1], 0 }] != value)
      {
        if (x - start > 1)
        {
          counts[value] += x - start - 1;
        }
        start = x;
      }
    }
  }
  Flatness   flatness{ 0, NAN };
  Coordinate most = 0;
  for (const auto & [value, count] : counts)
  {
    flatness.share += static_cast<double>(count) / static_cast<double>(grey.box.Count());
    flatness.background = count > most ? value : flatness.background;
    most = std::max(most, count);
  }
  return flatness;
}

/** Whether a line has a run of swings, none of which ends in the background or is a jump to a patch. */
bool
HasSpeckle(const std::vector<float> & line, const std::vector<float> & leastSwings, float background)
{
  const auto size = static_cast<Coordinate>(line.size());
  const auto isPatch = [&](Coordinate first) {
    return first + ShortestPatch <= size && std::equal(&line[first + 1], &line[first] + ShortestPatch, &line[first]);
  };
  Coordinate turn = 0;
  Coordinate extreme = 0;
  int        swings = 0;
  for (Coordinate k = 1; k < size && swings < SwingsOfSpeckle; ++k)
  {
    const float rise = line[extreme] - line[turn];
    const float further = line[k] - line[extreme];
    if (further != 0 && (rise == 0 || (further > 0) == (rise > 0)))
    {
      extreme = k;
    }
    else if (std::abs(further) > leastSwings[extreme])
    {
      const bool isTied =
        std::min(std::abs(line[turn] - background), std::abs(line[extreme] - background)) <= leastSwings[extreme] / 4;
      const bool isJump = line[extreme - 1] == line[turn] && isPatch(extreme);
      swings = isTied ? 0 : swings + (isJump ? 0 : 1);
      turn = extreme;
      extreme = k;
    }
  }
  return swings == SwingsOfSpeckle;
}

/** Along an edge of a label, a few lines may swing too. */
bool
HasSpeckle(const Grid & grey, float background)
{
  const Grid contrast = ContrastOf(grey);
  for (unsigned axis = 0; axis < 2; ++axis)
  {
    const Coordinate   lines = grey.box.Size(1 - axis);
    Coordinate         speckled = 0;
    std::vector<float> line(grey.box.Size(axis));
    std::vector<float> leastSwings(line.size());
    for (Index at{}; at[1 - axis] < lines; ++at[1 - axis])
    {
      for (at[axis] = 0; at[axis] < grey.box.Size(axis); ++at[axis])
      {
        line[at[axis]] = grey[at];
        leastSwings[at[axis]] = LeastSwing * contrast[{ at[0] / CellSide, at[1] / CellSide, 0 }];
      }
      speckled += HasSpeckle(line, leastSwings, background) ? 1 : 0;
      if (speckled > std::max<Coordinate>(lines / 12, 4))
      {
        return true;
      }
    }
  }
  return false;
}

Content
ContentOf(const PixelSpan & picture)
{
  const Grid     grey = BrightnessOf(picture);
  const Flatness flatness = FlatnessOf(grey);
  const Grid     plain = WithoutRepeats(grey);
  if (plain.box.Count() == 1)
  {
    return Content::Blank;
  }
  // A picture that is not even a third flat is no mask, whether it has speckle or not.
  return 3 * flatness.share < 1 || HasSpeckle(plain, flatness.background) ? Content::Echoes : Content::Classes;
}
} // namespace

Content
ContentOf(const Source & source)
{
  const Source pictures = Regrouped(source, 1);
  Content      most = Content::Blank;
  PixelBuffer  room;
  for (Coordinate slice = 0; slice < pictures.layout.frames && most != Content::Echoes; ++slice)
  {
    most = std::max(most, ContentOf(pictures.read(slice, pictures.layout.Whole().box, room)));
  }
  return most;
}
} // namespace despeckle
