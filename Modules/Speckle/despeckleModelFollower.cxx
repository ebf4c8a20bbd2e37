#include "despeckleModelFollower.h"

#include "despeckleBandNoise.h"

#include <cmath>

namespace despeckle
{
namespace
{
/** A share of the way from one model to another of the same shape. */
SpeckleModel
Towards(const SpeckleModel & start, const SpeckleModel & end, float share)
{
  const SpeckleModel::Values & old = start.GetValues();
  SpeckleModel::Values         values = end.GetValues();
  const auto                   linear = [=](float from, float to) { return from + share * (to - from); };
  const auto geometric = [=](float from, float to) { return from == to ? to : from * std::pow(to / from, share); };
  values.typicalLevel = linear(old.typicalLevel, values.typicalLevel);
  values.homogeneity = std::clamp(linear(old.homogeneity, values.homogeneity), 0.0F, 1.0F);
  if (old.rawness && values.rawness)
  {
    values.rawness = std::clamp(linear(*old.rawness, *values.rawness), 0.0F, 1.0F);
  }
  std::transform(
    old.speckleSize.begin(), old.speckleSize.end(), values.speckleSize.begin(), values.speckleSize.begin(), geometric);
  std::transform(
    old.deviations.begin(), old.deviations.end(), values.deviations.begin(), values.deviations.begin(), geometric);
  for (auto & [level, relativeDeviation] : values.greyCurve)
  {
    relativeDeviation = geometric(static_cast<float>(RelativeDeviation(old.greyCurve, level)), relativeDeviation);
  }
  return SpeckleModel(std::move(values));
}

/** About the share by which the two would filter differently. */
double
Distance(const SpeckleModel & first, const SpeckleModel & second)
{
  const double level = second.GetTypicalLevel();
  const double deviation = second.GetDeviation(level);
  return std::max({ std::abs(std::log(first.GetDeviation(level) / deviation)),
                    std::abs(std::log(first.GetGrain(0) / second.GetGrain(0))) / 2,
                    std::abs(std::log(first.GetGrain(1) / second.GetGrain(1))) / 2,
                    std::abs(first.GetRawness() - second.GetRawness()),
                    std::abs(first.GetTypicalLevel() - level) / deviation / 10 });
}
} // namespace

bool
ModelFollower::Add(const SpeckleModel & measured)
{
  if (!measured.HasSpeckle())
  {
    return false;
  }
  // One frame may pass for an envelope by chance.
  constexpr unsigned convincing = 3;
  m_Contradictions = measured.IsLinear() == m_Mean.IsLinear() ? 0 : m_Contradictions + 1;
  m_IsSettled = false;
  if (!m_Mean.HasSpeckle() || m_Contradictions >= convincing)
  {
    m_InUse = m_Mean = measured;
    m_Contradictions = 0;
    return true;
  }
  if (m_Contradictions > 0)
  {
    return false;
  }
  m_IsSettled = Distance(m_Mean, measured) < 0.12;
  m_Mean = Towards(m_Mean, measured, 0.3F);
  const bool changes = Distance(m_InUse, m_Mean) > 0.04;
  m_InUse = changes ? m_Mean : m_InUse;
  return changes;
}
} // namespace despeckle
