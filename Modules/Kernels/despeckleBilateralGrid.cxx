#include "despeckleBilateral.h"

#include "despeckleBlocks.h"

#include <cmath>

namespace despeckle
{
namespace
{
constexpr double     MostBins = 64;
constexpr Coordinate BlurRadius = 2;

/** Five taps with this variance, whose shape is as near to a Gaussian's as they allow. */
Taps
BlurOfVariance(double variance)
{
  // Matches the second moment, and the fourth unless that would hollow out the inner taps.
  const double outer = std::clamp((3 * variance * variance - variance) / 24, 0.0, variance / 14);
  const auto   inner = static_cast<float>(variance / 2 - 4 * outer);
  const auto   edge = static_cast<float>(outer);
  return { { edge, inner, 1 - 2 * inner - 2 * edge, inner, edge }, -BlurRadius };
}

/** Five taps reach no deviation beyond 1.1 cells without turning negative or flat. */
Coordinate
CellSideFor(double deviation)
{
  return std::lround(std::max({ deviation, std::ceil(deviation / 1.1), 1.0 }));
}

/** For each cell and bin, a weight and a weighted sum of levels. The bins of a cell are neighbours along x. */
struct Grid
{
  Coordinate firstBin;
  Coordinate binCount;
  Plane      values;

  Coordinate
  CellStride() const
  {
    return 2 * binCount;
  }
  float *
  At(const Index & cell, Coordinate bin) const
  {
    return values.At(cell[0] * CellStride() + 2 * (bin - firstBin), cell[1], cell[2]);
  }
  Box
  BoxFor(const Box & part) const
  {
    return part.Pixels({ CellStride(), 1, 1 });
  }
};
} // namespace

Bilateral::Bilateral(const Settings & settings)
  : m_Settings(settings)
  , m_Radius(static_cast<Coordinate>(std::ceil(3 * settings.spaceDeviation)))
  , m_CellSide(CellSideFor(settings.spaceDeviation))
{
  const double range = settings.highestLevel - settings.lowestLevel;
  m_Settings.rangeDeviation = std::max({ settings.rangeDeviation, settings.exact ? 0 : range / MostBins, 1e-30 });
  // Gathering into cells and interpolating between them blur too. The taps add the rest.
  const auto side = static_cast<double>(m_CellSide);
  m_SpaceBlur = BlurOfVariance(std::pow(settings.spaceDeviation / side, 2) - (1 - 1 / (side * side)) / 4);
  m_RangeBlur = BlurOfVariance(1 - 1.0 / 3);
}

Coordinate
Bilateral::Halo() const
{
  return m_Settings.exact ? m_Radius : (BlurRadius + 2) * m_CellSide;
}

void
Bilateral::Apply(const Plane & source, const Plane & result, Workspace & workspace) const
{
  if (m_Settings.exact)
  {
    ApplyExactBilateral(source, m_Settings, m_Radius, result);
  }
  else
  {
    ApplyOnGrid(source, result, workspace);
  }
}

void
Bilateral::ApplyOnGrid(const Plane & source, const Plane & result, Workspace & workspace) const
{
  const Workspace::Scope scope(workspace);
  const unsigned         dimensions = m_Settings.dimensions;
  const Index            cellSize = CellOf(m_CellSide, dimensions);
  const Box              sliced = BlocksAround(result.box, cellSize);
  const Box              cells = sliced.Grown(AlongAxes(BlurRadius, dimensions));
  const Box              pixels = cells.Pixels(cellSize);

  // Levels are counted in bins from the lowest, the same in every tile. Strays beyond the range share the outer bins.
  const auto lowest = static_cast<float>(m_Settings.lowestLevel);
  const auto perLevel = static_cast<float>(1 / m_Settings.rangeDeviation);
  const auto binOf = [=](float level) {
    return std::min(std::max(0.0F, (level - lowest) * perLevel + 8), static_cast<float>(MostBins) + 16);
  };
  float first = *source.At(pixels.lower);
  float last = first;
  for (const Index row : Rows(pixels))
  {
    const auto [low, high] = std::minmax_element(source.At(row), source.At(row) + pixels.Size(0));
    first = std::min(first, *low);
    last = std::max(last, *high);
  }
  // Empty bins at both ends keep the range blur from reaching the next cell.
  Grid grid{ static_cast<Coordinate>(binOf(first)), 0, {} };
  grid.binCount = static_cast<Coordinate>(binOf(last)) - grid.firstBin + 2 + BlurRadius;
  grid.values = workspace.NewPlane(grid.BoxFor(cells).Grown(AlongAxis(2 * BlurRadius, 0)));
  Fill(grid.values, 0);
  for (const auto [left, y, z] : Rows(pixels))
  {
    const float * level = source.At(left, y, z);
    float * cell = grid.At({ cells.lower[0], FloorDivide(y, cellSize[1]), FloorDivide(z, cellSize[2]) }, grid.firstBin);
    for (Coordinate x = 0; x < cells.Size(0); ++x, cell += grid.CellStride())
    {
      for (Coordinate k = 0; k < m_CellSide; ++k, ++level)
      {
        const float place = binOf(*level);
        const auto  bin = static_cast<Coordinate>(place);
        const float upper = place - static_cast<float>(bin);
        float *     pair = cell + 2 * (bin - grid.firstBin);
        pair[0] += 1 - upper;
        pair[1] += (1 - upper) * (*level - lowest);
        pair[2] += upper;
        pair[3] += upper * (*level - lowest);
      }
    }
  }

  Grid blurred = grid;
  blurred.values = workspace.NewPlane(grid.BoxFor(sliced));
  Plane      current = grid.values;
  const auto blur = [&](const Taps & taps, unsigned axis, Coordinate step, const Plane & next) {
    std::array<Term, 2 * BlurRadius + 1> terms{};
    for (Coordinate k = -BlurRadius; k <= BlurRadius; ++k)
    {
      terms[k + BlurRadius] = { &current, AlongAxis(k * step, axis), taps.weights[k + BlurRadius] };
    }
    WeightedSum(terms.data(), terms.size(), next, workspace);
    current = next;
  };
  for (unsigned axis = dimensions - 1; axis > 0; --axis)
  {
    blur(m_SpaceBlur, axis, 1, workspace.NewPlane(current.box.WithAxisOf(sliced, axis)));
  }
  blur(m_SpaceBlur, 0, grid.CellStride(), workspace.NewPlane(blurred.values.box.Grown(AlongAxis(2 * BlurRadius, 0))));
  blur(m_RangeBlur, 0, 2, blurred.values);

  const Plane line = workspace.NewPlane(BoxAt({}).WithAxisOf(blurred.values.box, 0));
  for (const auto [left, y, z] : Rows(result.box))
  {
    const auto [top, down] = BetweenBlocks(y, cellSize[1]);
    const auto [front, back] = BetweenBlocks(z, cellSize[2]);
    const std::array<Term, 4> rows{
      { { &blurred.values, { 0, top, front }, (1 - down) * (1 - back) },
        { &blurred.values, { 0, top + (cellSize[1] > 1 ? 1 : 0), front }, down * (1 - back) },
        { &blurred.values, { 0, top, front + 1 }, (1 - down) * back },
        { &blurred.values, { 0, top + 1, front + 1 }, down * back } }
    };
    WeightedSum(rows.data(), cellSize[2] > 1 ? 4 : 2, line, workspace);
    const float *    levels = source.At(left, y, z);
    float *          results = result.At(left, y, z);
    const Coordinate nextCell = m_CellSide > 1 ? grid.CellStride() : 0;
    Coordinate       cell = sliced.lower[0];
    // In half pixels from that cell's centre.
    Coordinate phase = 2 * left + 1 - m_CellSide - 2 * m_CellSide * cell;
    for (Coordinate x = 0; x < result.box.Size(0); ++x, phase += 2)
    {
      if (phase >= 2 * m_CellSide)
      {
        phase -= 2 * m_CellSide;
        ++cell;
      }
      const float          across = static_cast<float>(phase) / static_cast<float>(2 * m_CellSide);
      const float          place = binOf(levels[x]);
      const auto           bin = static_cast<Coordinate>(place);
      const float *        pair = line.At(cell * grid.CellStride() + 2 * (bin - grid.firstBin), 0, 0);
      std::array<float, 4> mixed{};
      for (Coordinate k = 0; k < 4; ++k)
      {
        mixed[k] = pair[k] + across * (pair[k + nextCell] - pair[k]);
      }
      const float upper = place - static_cast<float>(bin);
      results[x] = lowest + (mixed[1] + upper * (mixed[3] - mixed[1])) / (mixed[0] + upper * (mixed[2] - mixed[0]));
    }
  }
}
} // namespace despeckle
