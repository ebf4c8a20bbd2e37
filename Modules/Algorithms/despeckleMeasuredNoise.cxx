#include "despeckleMeasuredNoise.h"

namespace despeckle
{
namespace
{
/** Between slices that are far apart a band spans more tissue than any does within them. What differs over such a span
 * is anatomy more often than not, so less of it is taken for speckle. */
double
ShareByReach(const Survey::Spacing & steps, unsigned band, unsigned levelsAbove)
{
  double longest = 1;
  for (unsigned axis = 0; axis < 3; ++axis)
  {
    longest = std::max(longest, IsHighPass(band, axis) ? std::ldexp(steps[axis], -static_cast<int>(levelsAbove)) : 0);
  }
  return 1 / std::cbrt(longest);
}
} // namespace

unsigned
LevelsForSpeckleSize(const SpeckleModel & model)
{
  const double area = model.GetGrain(0) * model.GetGrain(1);
  if (model.GetDimension() == 3)
  {
    return area * model.GetGrain(2) > 64 ? 4 : 3;
  }
  return area > 100 ? 6 : 5;
}

std::array<bool, 2>
NullsToFill(const SpeckleModel & model)
{
  const auto along = [&](unsigned axis) {
    return model.GetDimension() == 2 && !model.IsLinear() && model.GetGrain(axis) >= 2.3;
  };
  return { along(0), along(1) };
}

std::vector<std::array<ZoneField, 8>>
AssumedNoise(Survey & survey, const Wavelet & wavelet, unsigned levels, double factor, double power)
{
  const unsigned dimensions = survey.Dimensions();
  auto           fields = BandVariances(survey.Model(), wavelet, levels, survey.Image().upper);
  // A volume's bands differ more, and its most homogeneous cells more often hold anatomy.
  const double raise = dimensions == 2 ? 0.5 : 0.15;
  const double trust = dimensions == 2 ? 1 : 0.25 + 0.75 * survey.Model().GetHomogeneity();
  for (std::size_t zone = 0; zone < fields[0][1].values.size(); ++zone)
  {
    double strongest = 0;
    for (unsigned level = 1; level <= levels; ++level)
    {
      for (unsigned band = 1; band < BandCount(dimensions); ++band)
      {
        strongest = std::max(strongest, fields[level - 1][band].values[zone] * OrthonormalGain(level, dimensions));
      }
    }
    for (unsigned level = 1; level <= levels; ++level)
    {
      for (unsigned band = 1; band < BandCount(dimensions); ++band)
      {
        float &      value = fields[level - 1][band].values[zone];
        const double variance =
          trust * ShareByReach(survey.Steps(), band, levels - level) * value *
          std::pow(strongest / OrthonormalGain(level, dimensions) / std::max(value, 1e-30F), raise) *
          std::pow(survey.NoiseScale(), 2);
        value = static_cast<float>(std::pow(std::clamp(factor * variance, 1e-24, 1e30), power));
      }
    }
  }
  return fields;
}
} // namespace despeckle
