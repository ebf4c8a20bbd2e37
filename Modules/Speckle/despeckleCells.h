#ifndef despeckleCells_h
#define despeckleCells_h

#include "despeckleSpeckleSize.h"

namespace despeckle
{
/** The statistics of one small square or cube of tissue. The speckle model is estimated from these alone. */
struct Cell
{
  /** In the grid of cells. In a clip, z is the frame. */
  Index  place{};
  double mean{};
  /** How many coefficients of each level lie wholly in tissue, and the sums of their squares. */
  std::array<double, MostMeasuredLevels> counts{};
  Spectrum                               squares{};
  /** Of each pixel less the mean around it: the count, and the sums of squares and of cubes. */
  double residualCount{};
  double residualSquares{};
  double residualCubes{};
};

/** Measures the cells of an image, a tile at a time. */
class CellCollector
{
public:
  CellCollector(const Box & image, unsigned dimensions)
    : m_Image(image)
    , m_Dimensions(dimensions)
  {}

  const Box &
  Image() const
  {
    return m_Image;
  }
  unsigned
  Dimensions() const
  {
    return m_Dimensions;
  }
  unsigned
  Levels() const
  {
    return m_Dimensions == 2 ? MostMeasuredLevels : 4;
  }
  Index
  CellSize() const
  {
    return CellOf(m_Dimensions == 2 ? 16 : 8, m_Dimensions);
  }
  Index
  Halo() const
  {
    return AlongAxes(StepOf(Levels()), m_Dimensions);
  }
  const std::vector<Cell> &
  Cells() const
  {
    return m_Cells;
  }

  /** `loaded` covers the tile and the halo, with NaN for all that is not tissue. The tile starts on a cell's corner. */
  std::vector<Cell>
  Measure(const Plane & loaded, const Box & whole, Workspace & workspace) const;

  void
  Add(std::vector<Cell> cells)
  {
    std::move(cells.begin(), cells.end(), std::back_inserter(m_Cells));
  }

private:
  Box               m_Image;
  unsigned          m_Dimensions;
  std::vector<Cell> m_Cells;
};
} // namespace despeckle

#endif
