#include "despeckleLabelMap.h"

#include "despeckleQuantile.h"

#include <numeric>

// Tissue is grainy, and its brightness takes every value over a wide band. A label map is flat. Where JPEG or resizing
// has made it grainy, its brightness either stays at that of a class, or changes steeply from one to another.
namespace despeckle
{
namespace
{
/** A cell's mean has lost JPEG's ringing. */
constexpr Coordinate CellSide = 3;
/** Of the picture's range. A cell that differs by more from one beside it lies on an edge. */
constexpr float LeastEdge = 1.0F / 7;
/** The range is cut into so many steps, and tissue fills a band of the second number. */
constexpr float       Steps = 64;
constexpr std::size_t NarrowestBand = 12;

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
    grey.values[k] = std::abs(value) < 1e30F ? value : 0;
  }
  return grey;
}

/** The columns and the rows that do not equal the one before. */
std::array<std::vector<Coordinate>, 2>
LinesThatDiffer(const Grid & grey)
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
  return kept;
}

/** The usual step between such lines, which is above 1 for an enlargement that repeated its pixels. */
double
ZoomOf(std::vector<Coordinate> lines)
{
  // The sides of a few rectangles are far apart too.
  constexpr std::size_t fewestLines = 16;
  if (lines.size() < fewestLines)
  {
    return 1;
  }
  std::adjacent_difference(lines.begin(), lines.end(), lines.begin());
  return static_cast<double>(Quantile(lines, 0.5));
}

Grid
Only(const std::array<std::vector<Coordinate>, 2> & kept, const Grid & grey)
{
  Grid plain(static_cast<Coordinate>(kept[0].size()), static_cast<Coordinate>(kept[1].size()));
  for (const Index at : Positions(plain.box))
  {
    plain[at] = grey[{ kept[0][at[0]], kept[1][at[1]], 0 }];
  }
  return plain;
}

/** The share of the pixels that equal the next in their row. */
double
FlatShareOf(const Grid & grey)
{
  const auto equal = std::inner_product(
    grey.values.begin() + 1, grey.values.end(), grey.values.begin(), 0.0, std::plus(), std::equal_to());
  return equal / static_cast<double>(grey.values.size());
}

/** The mean of each cell, at its first pixel, and the cells that have more values than the two sides of a sharp edge.
 * In a small picture the cells overlap, so that there are enough. */
std::pair<Grid, std::vector<Index>>
CellsOf(const Grid & grey)
{
  const Coordinate   stride = grey.box.Count() < Coordinate{ 100 } * 100 ? 1 : CellSide;
  Grid               means(std::max<Coordinate>(grey.box.Size(0) - CellSide + 1, 0),
             std::max<Coordinate>(grey.box.Size(1) - CellSide + 1, 0));
  std::vector<Index> grainy;
  for (const Index place : Positions(means.box.Cells(CellOf(stride, 2))))
  {
    const Index                            at{ place[0] * stride, place[1] * stride, 0 };
    std::array<float, CellSide * CellSide> values{};
    auto *                                 next = values.data();
    for (const Index pixel : Positions(Box::OfSize(CellSide, CellSide).Shifted(at)))
    {
      *next++ = grey[pixel];
    }
    means[at] = std::accumulate(values.begin(), values.end(), 0.0F) / values.size();
    const auto [lowest, highest] = std::minmax_element(values.begin(), values.end());
    const auto isBetween = [low = *lowest, high = *highest](float value) { return value > low && value < high; };
    grainy.insert(grainy.end(), std::any_of(values.begin(), values.end(), isBetween) ? 1 : 0, at);
  }
  return { means, grainy };
}

/** `finest` is the least difference between two values. */
bool
HasTissue(const Grid & grey, float finest)
{
  // An envelope's few peaks lie far above its tissue.
  std::vector<float> changes;
  std::unique_copy(grey.values.begin(), grey.values.end(), std::back_inserter(changes));
  const auto [least, most] = std::minmax_element(changes.begin(), changes.end());
  const float lowest = *least;
  const float range = std::min(*most - lowest, 2 * (Quantile(changes, 0.99) - lowest));
  const float step = std::max(range / Steps, finest);
  const auto [means, grainy] = CellsOf(grey);
  std::array<std::size_t, static_cast<std::size_t>(Steps) + 1> counts{};
  for (const Index & at : grainy)
  {
    float steepest = 0;
    for (const Index way : Positions(BoxAt({}).Grown({ 1, 1, 0 })))
    {
      const Index other{ at[0] + CellSide * way[0], at[1] + CellSide * way[1], 0 };
      steepest = std::max(steepest, means.box.Contains(BoxAt(other)) ? std::abs(means[other] - means[at]) : 0);
    }
    if (steepest < LeastEdge * range)
    {
      ++counts[static_cast<std::size_t>(std::clamp((means[at] - lowest) / step, 0.0F, Steps))];
    }
  }
  // A few cells in each step may be where thin lines cross.
  const auto isFilled = [fewest = std::max<std::size_t>(grainy.size() / 1200, 1)](std::size_t count, std::size_t) {
    return count >= fewest;
  };
  return std::search_n(counts.begin(), counts.end(), NarrowestBand, 0, isFilled) != counts.end();
}

Content
ContentOf(const PixelSpan & picture)
{
  const Grid grey = BrightnessOf(picture);
  const auto lines = LinesThatDiffer(grey);
  const Grid plain = Only(lines, grey);
  if (plain.box.Count() == 1)
  {
    return Content::Blank;
  }
  const bool  isFlat = ZoomOf(lines[0]) * (1 - FlatShareOf(grey)) <= 0.8;
  const float finest = IsFloating(picture.type) ? std::numeric_limits<float>::min() : 1;
  return isFlat && !HasTissue(plain, finest) ? Content::Classes : Content::Echoes;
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
