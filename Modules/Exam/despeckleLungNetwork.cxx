#include "despeckleLungNetwork.h"

#include "despeckleGraph.h"
#include "despeckleQuantile.h"

#include <cmath>
#include <limits>

namespace despeckle
{
namespace
{
/** The first pixel of a cell, and the one past its last. */
std::pair<Coordinate, Coordinate>
PixelsOf(Coordinate cell, Coordinate length)
{
  const Coordinate first = cell * length / Thumbnail::Side;
  return { first, std::max((cell + 1) * length / Thumbnail::Side, first + 1) };
}

std::uint8_t
ByteOf(float value)
{
  return static_cast<std::uint8_t>(std::lround(value < 255 ? value : 255));
}
} // namespace

Thumbnail::Thumbnail(const Masked & frame, const Box & scan)
{
  // A large picture has large speckle, so a few rows of each cell will do.
  constexpr Coordinate mostRows = 4;
  std::vector<float>   row(scan.Size(0) + MaximumLanes);
  std::vector<double>  sums(Side * Side);
  std::vector<int>     counts(Side * Side);
  float                darkest = std::numeric_limits<float>::max();
  for (Coordinate cellRow = 0; cellRow < Side; ++cellRow)
  {
    const auto [top, bottom] = PixelsOf(cellRow, scan.Size(1));
    for (Coordinate y = top; y < bottom; y += CeilDivide(bottom - top, mostRows))
    {
      frame.Read({ scan.lower[0], scan.lower[1] + y, scan.lower[2] }, scan.Size(0), row.data());
      for (Coordinate column = 0; column < Side; ++column)
      {
        double sum = sums[cellRow * Side + column];
        int    count = 0;
        for (auto [x, end] = PixelsOf(column, scan.Size(0)); x < end; ++x)
        {
          if (const float level = row[x]; std::isfinite(level))
          {
            darkest = std::min(darkest, level);
            sum += level;
            ++count;
          }
        }
        sums[cellRow * Side + column] = sum;
        counts[cellRow * Side + column] += count;
      }
    }
  }
  levels.resize(sums.size());
  std::transform(sums.begin(), sums.end(), counts.begin(), levels.begin(), [=](double sum, int count) {
    return count > 0
             ? static_cast<float>(std::clamp<double>(sum / count - darkest, 0, std::numeric_limits<float>::max()))
             : 0;
  });
}

double
LungLogit(const Weights & weights, const Thumbnail & first, const Thumbnail & second)
{
  const float bright = Quantile(first.levels, 0.99);
  if (!(bright > 0))
  {
    return NoEchoes;
  }
  // Each square of 2 x 2 cells gives its four levels, and then their changes.
  const auto read = [&](const ByteMap & inputs) {
    for (const auto [x, y, z] : Positions(inputs.box.Pixels({ 2, 2, 1 })))
    {
      const Coordinate cell = y * Thumbnail::Side + x;
      std::uint8_t *   bytes = inputs.At({ x / 2, y / 2, z }) + y % 2 * 2 + x % 2;
      bytes[0] = ByteOf(200 * (first.levels[cell] / bright));
      bytes[4] = ByteOf(160 * std::sqrt(std::abs(second.levels[cell] - first.levels[cell]) / bright));
    }
  };
  const Graph &    graph = weights[Weights::Network::Lung];
  const Box        squares = Box::OfSize(Thumbnail::Side / 2, Thumbnail::Side / 2);
  const Coordinate stride = graph.GetInterface().stride;
  Workspace        workspace;
  const ByteMap    outputs = graph.Run(squares, read, squares.Cells({ stride, stride, 1 }), workspace);
  double           sum = 0;
  for (const Index place : Positions(outputs.box))
  {
    sum += (*outputs.At(place) - 128) / 8.0;
  }
  return sum / static_cast<double>(outputs.box.Count());
}
} // namespace despeckle
