#include "despeckleBandNoise.h"

#include "despeckleSpeckleSize.h"

#include <cmath>
#include <numeric>

namespace despeckle
{
namespace
{
/** Past the model's last level, speckle is as good as white: each band has the mean of that level. */
ZoneField
HaarVariance(const SpeckleModel & model, unsigned level, unsigned band, const Index & imageSize)
{
  const SpeckleModel::Values & values = model.GetValues();
  const std::size_t            bands = BandCount(values.dimensions) - 1;
  ZoneField                    field{ values.zones, imageSize, {} };
  for (std::size_t zone = 0; zone < values.deviations.size(); zone += bands * values.levels)
  {
    const float * ofLevel = &values.deviations[zone + (std::min(level, values.levels) - 1) * bands];
    const double  variance = level <= values.levels
                               ? std::pow(ofLevel[band - 1], 2)
                               : std::inner_product(ofLevel, ofLevel + bands, ofLevel, 0.0) / static_cast<double>(bands);
    field.values.push_back(static_cast<float>(variance / OrthonormalGain(level, values.dimensions)));
  }
  return field;
}
} // namespace

double
RelativeDeviation(const GreyCurve & curve, double level)
{
  const auto above = std::find_if(curve.begin(), curve.end(), [=](const auto & point) { return point.level > level; });
  if (above == curve.begin())
  {
    return curve.front().relativeDeviation;
  }
  const auto below = above - 1;
  if (above == curve.end())
  {
    return below->relativeDeviation;
  }
  const double share = (level - below->level) / (static_cast<double>(above->level) - below->level);
  return (1 - share) * below->relativeDeviation + share * above->relativeDeviation;
}

GreyTable
TabulateGreyCurve(const SpeckleModel & model, double power)
{
  const GreyCurve & curve = model.GetValues().greyCurve;
  return { curve.front().level, curve.back().level, [&](double level) {
            return std::pow(RelativeDeviation(curve, level), power);
          } };
}

std::vector<std::array<ZoneField, 8>>
BandVariances(const SpeckleModel & model, const Wavelet & wavelet, unsigned levels, const Index & imageSize)
{
  const unsigned                        dimensions = model.GetDimension();
  const Wavelet                         haar("haar");
  std::vector<std::array<ZoneField, 8>> variances(levels);
  for (unsigned level = 1; level <= levels; ++level)
  {
    std::array<AxisResponse, 3> own{};
    std::array<AxisResponse, 3> ofHaar{};
    for (unsigned axis = 0; axis < dimensions; ++axis)
    {
      own[axis] = LevelFilters(wavelet, level).ResponseTo(model.GetGrain(axis));
      ofHaar[axis] = LevelFilters(haar, level).ResponseTo(model.GetGrain(axis));
    }
    for (unsigned band = 1; band < BandCount(dimensions); ++band)
    {
      // Real pictures hold more fine noise than ideal speckle does, from rounding and compression.
      constexpr double smallestRatio = 0.05;
      const double     ratio =
        std::max(IdealBandVariance(own, band, dimensions) / IdealBandVariance(ofHaar, band, dimensions), smallestRatio);
      ZoneField & field = variances[level - 1][band] = HaarVariance(model, level, band, imageSize);
      for (float & value : field.values)
      {
        value = static_cast<float>(value * ratio);
      }
    }
  }
  return variances;
}

ZoneField
ApproximationVariance(const SpeckleModel & model, unsigned level, const Index & imageSize)
{
  const unsigned last = std::max(model.GetValues().levels, level) + 1;
  // In white noise, the last low band has as much as one of its detail bands.
  ZoneField sum = HaarVariance(model, last, 1, imageSize);
  for (unsigned coarser = level + 1; coarser <= last; ++coarser)
  {
    for (unsigned band = 1; band < BandCount(model.GetDimension()); ++band)
    {
      const ZoneField part = HaarVariance(model, coarser, band, imageSize);
      std::transform(sum.values.begin(), sum.values.end(), part.values.begin(), sum.values.begin(), std::plus<>());
    }
  }
  return sum;
}

double
MeanOf(const ZoneField & field)
{
  return std::accumulate(field.values.begin(), field.values.end(), 0.0) / static_cast<double>(field.values.size());
}

std::vector<std::vector<double>>
MeanBandDeviations(const SpeckleModel & model)
{
  const SpeckleModel::Values &     values = model.GetValues();
  std::vector<std::vector<double>> deviations(values.levels);
  for (unsigned level = 1; level <= values.levels; ++level)
  {
    for (unsigned band = 1; band < BandCount(values.dimensions); ++band)
    {
      const double variance =
        MeanOf(HaarVariance(model, level, band, { 1, 1, 1 })) * OrthonormalGain(level, values.dimensions);
      deviations[level - 1].push_back(std::sqrt(variance) * RelativeDeviation(values.greyCurve, values.typicalLevel));
    }
  }
  return deviations;
}

PowerLaw
FitPowerLaw(const GreyCurve & curve, double defaultExponent)
{
  double count = 0;
  double sumX = 0;
  double sumY = 0;
  double sumXX = 0;
  double sumXY = 0;
  for (const auto & [level, relativeDeviation] : curve)
  {
    if (level <= 0)
    {
      continue;
    }
    const double x = std::log(level);
    const double y = std::log(relativeDeviation);
    count += 1;
    sumX += x;
    sumY += y;
    sumXX += x * x;
    sumXY += x * y;
  }
  if (count == 0)
  {
    return { 0, 1 };
  }
  // In uniform tissue the levels differ by speckle alone, and say nothing of the law.
  constexpr double leastSpread = 0.15;
  const double     spread = sumXX - sumX * sumX / count;
  const double     exponent =
    spread > count * leastSpread * leastSpread ? (sumXY - sumX * sumY / count) / spread : defaultExponent;
  return { exponent, std::exp((sumY - exponent * sumX) / count) };
}
} // namespace despeckle
