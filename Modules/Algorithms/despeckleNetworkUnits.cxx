#include "despeckleNetworkUnits.h"

#include <cmath>

namespace despeckle
{
namespace
{
/** Much of a volume is often shadow. Its bright tissue then has speckle of several times the typical deviation, whose
 * peaks would pass the network by and stay as specks. The network for pictures blurs dark tissue in a larger unit. */
double
UnitOf(const SpeckleModel & model, unsigned dimensions)
{
  double unit = model.GetDeviation(model.GetTypicalLevel());
  if (dimensions == 3)
  {
    for (const auto & point : model.GetValues().greyCurve)
    {
      unit = std::max(unit, model.GetDeviation(point.level) / 2);
    }
  }
  // A strong pattern can be measured as speckle wider than the picture's range. The network's steps, each a 32nd of the
  // unit, would then show as bands.
  const auto & range = model.GetValues().range;
  return range && (*range)[1] > (*range)[0] ? std::min(unit, ((*range)[1] - (*range)[0]) / 4.0) : unit;
}
} // namespace

NetworkUnits::NetworkUnits(const SpeckleModel & model,
                           unsigned             dimensions,
                           const Index &        block,
                           const Index &        imageSize,
                           double               noiseScale)
  : m_Block(block)
  , m_TypicalLevel(static_cast<float>(model.GetTypicalLevel()))
  , m_Deviation(static_cast<float>(noiseScale * UnitOf(model, dimensions)))
  , m_ByPosition(ApproximationVariance(model, 0, Box{ {}, imageSize }.Cells(block).Cells(CellOf(2, dimensions)).upper))
  , m_ByGrey(TabulateGreyCurve(model, 1))
{
  for (unsigned axis = 0; axis < dimensions; ++axis)
  {
    const double speckleSize = model.GetGrain(axis) / static_cast<double>(block[axis]);
    m_SpeckleSizes[axis] = static_cast<std::uint8_t>(std::lround(20 * std::log(2 * speckleSize + 1)));
  }
  for (float & value : m_ByPosition.values)
  {
    value = static_cast<float>(noiseScale * std::sqrt(value) / m_Deviation);
  }
}

void
NetworkUnits::FindNoise(const Plane & places, Workspace & workspace) const
{
  LookUp(m_ByGrey, places, places);
  MultiplyByField(m_ByPosition, places, places, workspace);
}
} // namespace despeckle
