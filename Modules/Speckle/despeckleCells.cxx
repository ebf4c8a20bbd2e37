#include "despeckleCells.h"

#include "despeckleBlocks.h"
#include "despeckleTransform.h"

#include <cmath>
#include <numeric>

namespace despeckle
{
namespace
{
/** The count, sum, sum of squares and sum of cubes. */
using Moments = std::array<double, 4>;

/** Calls `take(number, moments)` for each cell of the tile. `squaresOnly` leaves the sum and the cubes unset. */
template <typename TTake>
void
SumCells(const Plane & values,
         const Box &   tile,
         const Index & cellSize,
         bool          squaresOnly,
         Workspace &   workspace,
         const TTake & take)
{
  const Workspace::Scope scope(workspace);
  const Box              cells = tile.Cells(cellSize);
  const BlockMoments     sums{
    workspace.NewPlane(cells), workspace.NewPlane(cells), workspace.NewPlane(cells), workspace.NewPlane(cells)
  };
  SumBlocks(values, tile, cellSize, squaresOnly ? BlockMoments{ sums.counts, {}, sums.squares, {} } : sums, workspace);
  Coordinate number = 0;
  for (const Index cell : Positions(cells))
  {
    take(number++, Moments{ *sums.counts.At(cell), *sums.sums.At(cell), *sums.squares.At(cell), *sums.cubes.At(cell) });
  }
}

/** The bounds of those cells of the tile that hold any tissue. */
Box
CellsWithTissue(const Plane & pixels, const Box & tile, const Index & cellSize, Workspace & workspace)
{
  const Workspace::Scope scope(workspace);
  const Plane            counts = workspace.NewPlane(tile.Cells(cellSize));
  SumBlocks(pixels, tile, cellSize, { counts, {}, {}, {} }, workspace);
  Box bounds;
  for (const Index cell : Positions(counts.box))
  {
    if (*counts.At(cell) > 0)
    {
      bounds = bounds.Union(BoxAt(cell).Pixels(cellSize).Intersection(tile));
    }
  }
  return bounds;
}
} // namespace

std::vector<Cell>
CellCollector::Measure(const Plane & loaded, const Box & whole, Workspace & workspace) const
{
  const Workspace::Scope scope(workspace);
  const Box              tile = CellsWithTissue(loaded, whole, CellSize(), workspace);
  if (tile.Empty())
  {
    return {};
  }
  const Plane       pixels = loaded.Part(tile.Grown(Halo()));
  const Transform   transform(Wavelet("haar"), m_Dimensions);
  std::vector<Cell> cells;
  cells.reserve(tile.Cells(CellSize()).Count());
  for (const Index place : Positions(tile.Cells(CellSize())))
  {
    cells.push_back({ place });
  }

  std::vector<double> tissueCounts(cells.size());
  SumCells(pixels, tile, CellSize(), false, workspace, [&](Coordinate cell, const Moments & moments) {
    tissueCounts[cell] = moments[0];
    cells[cell].mean = moments[1] / std::max(moments[0], 1.0);
  });

  Plane approximation = pixels;
  for (unsigned level = 1; level <= Levels(); ++level)
  {
    const Index step = AlongAxes(StepOf(level), m_Dimensions);
    const Plane coarser = workspace.NewPlane(approximation.box.Grown({}, AlongAxes(-StepOf(level), m_Dimensions)));
    transform.Analyze(approximation, level, { coarser }, workspace);

    const Workspace::Scope levelScope(workspace);
    // A coefficient stands at the corner of its support. Moved by a step, it stands at the centre.
    const Bands details = transform.NewDetails(tile.Shifted(AlongAxes(-StepOf(level), m_Dimensions)), workspace);
    transform.Analyze(approximation, level, details, workspace);
    for (unsigned band = 1; band < BandCount(m_Dimensions); ++band)
    {
      SumCells(
        details[band].Moved(step), tile, CellSize(), true, workspace, [&](Coordinate cell, const Moments & moments) {
          cells[cell].counts[level - 1] = moments[0];
          cells[cell].squares[level - 1][band] = moments[2];
        });
    }
    if (2 * StepOf(level) == CellSize()[0])
    {
      const Plane localMean = coarser.Moved(step);
      const Plane residual = workspace.NewPlane(tile);
      WeightedSum({ { &pixels, {}, 1 }, { &localMean, {}, -1 } }, residual, workspace);
      SumCells(residual, tile, CellSize(), false, workspace, [&](Coordinate cell, const Moments & moments) {
        cells[cell].residualCount = moments[0];
        cells[cell].residualSquares = moments[2];
        cells[cell].residualCubes = moments[3];
      });
    }
    approximation = coarser;
  }

  const auto        fullCount = static_cast<double>(Box{ {}, CellSize() }.Intersection(m_Image).Count());
  std::vector<Cell> usable;
  usable.reserve(cells.size());
  for (std::size_t k = 0; k < cells.size(); ++k)
  {
    const Cell & cell = cells[k];
    const double finestSquares = std::accumulate(cell.squares[0].begin(), cell.squares[0].end(), 0.0);
    const bool   finite = std::isfinite(cell.mean + finestSquares + cell.residualCubes);
    if (tissueCounts[k] >= 0.6 * fullCount && cell.counts[0] >= 0.3 * fullCount && finestSquares > 0 && finite)
    {
      usable.push_back(cell);
    }
  }
  return usable;
}
} // namespace despeckle
