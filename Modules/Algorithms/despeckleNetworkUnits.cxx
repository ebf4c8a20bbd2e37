#include "despeckleNetworkUnits.h"

#include <cmath>

namespace despeckle
{
NetworkUnits::NetworkUnits(const SpeckleModel & model,
                           unsigned             dimensions,
                           const Index &        block,
                           const Index &        imageSize,
                           double               noiseScale)
  : m_Block(block)
  , m_TypicalLevel(static_cast<float>(model.GetTypicalLevel()))
  , m_Deviation(static_cast<float>(noiseScale * model.GetDeviation(model.GetTypicalLevel())))
  , m_ByPosition(ApproximationVariance(model, 0, Box{ {}, imageSize }.Cells(block).Cells(CellOf(2, dimensions)).upper))
  , m_ByGrey(TabulateGreyCurve(model, 1))
{
  for (unsigned axis = 0; axis < dimensions; ++axis)
  {
    const double grain = model.GetGrain(axis) / static_cast<double>(block[axis]);
    m_Grains[axis] = static_cast<std::uint8_t>(std::lround(20 * std::log(2 * grain + 1)));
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
