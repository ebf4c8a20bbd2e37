#include "despeckleGridMap.h"

#include "despeckleVector.h"

#include <numeric>

namespace despeckle
{
GridMap::GridMap(const Geometry & from, const Geometry & to, bool toPicture)
{
  using Vector = std::array<double, 3>;
  const unsigned              dimensions = toPicture ? 2 : 3;
  const std::array<Vector, 3> axes{ to.axes[0], to.axes[1], toPicture ? Cross(to.axes[0], to.axes[1]) : to.axes[2] };
  for (unsigned axis = 0; axis < dimensions; ++axis)
  {
    // It is at right angles to the other two axes, so that a sheared grid is no special case.
    const Vector across = Cross(axes[(axis + 1) % 3], axes[(axis + 2) % 3]);
    const double step = Dot(across, axes[axis]) * to.spacing[axis];
    for (unsigned k = 0; k < dimensions; ++k)
    {
      m_Rows[axis][k] = Dot(across, from.axes[k]) * from.spacing[k] / step;
    }
    m_Rows[axis][3] = (Dot(across, from.origin) - Dot(across, to.origin)) / step;
  }
}

bool
GridMap::HitsPixels() const
{
  const auto isWhole = [](double number, double tolerance) {
    return std::abs(number - std::round(number)) < tolerance;
  };
  return std::all_of(m_Rows.begin(), m_Rows.end(), [&](const auto & row) {
    return isWhole(row[0], 1e-4) && isWhole(row[1], 1e-4) && isWhole(row[2], 1e-4) && isWhole(row[3], 0.05);
  });
}

Index
GridMap::operator()(const Index & pixel) const
{
  Index nearest{};
  for (unsigned axis = 0; axis < 3; ++axis)
  {
    const double place = std::inner_product(pixel.begin(), pixel.end(), m_Rows[axis].begin(), m_Rows[axis][3]);
    // A pixel halfway between two must not go by the rounding of a header's numbers.
    nearest[axis] =
      std::abs(place) < 1e6 ? static_cast<Coordinate>(std::floor(place + 0.501)) : (place > 0 ? 1000000 : -1000000);
  }
  return nearest;
}

Box
GridMap::operator()(const Box & box) const
{
  Box reached;
  for (const Index corner : Positions(Box::OfSize(2, 2, box.Empty() ? 0 : 2)))
  {
    Index pixel{};
    for (unsigned axis = 0; axis < 3; ++axis)
    {
      pixel[axis] = corner[axis] == 0 ? box.lower[axis] : box.upper[axis] - 1;
    }
    reached = reached.Union(BoxAt((*this)(pixel)));
  }
  return reached;
}
} // namespace despeckle
