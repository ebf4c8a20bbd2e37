#include "despeckleByteLevels.h"

#include <cmath>

namespace despeckle
{
namespace
{
/** To a 512th of `size` or finer. Not half-way, where the means of whole numbers often lie. */
float
Rounded(double value, double size)
{
  const double step = std::ldexp(1.0, std::ilogb(std::max(size, 1e-30)) - 9);
  return static_cast<float>(step * std::floor(value / step + 0.49));
}

float
Rounded(double value)
{
  return Rounded(value, value);
}
} // namespace

double
ByteScaleOf(const SpeckleModel & model)
{
  const float highest = model.GetValues().range.value()[1];
  if (highest > 0 && highest <= 1)
  {
    return 255;
  }
  return highest > 255 && highest <= 65535 ? 1.0 / 257 : 1;
}

SpeckleModel
Rescaled(const SpeckleModel & model, double scale)
{
  SpeckleModel::Values values = model.GetValues();
  const double         deviation = scale * model.GetDeviation(values.typicalLevel);
  // An envelope's speckle is as faint as its level.
  const auto rescaled = [&](double level) {
    return Rounded(scale * level, model.IsLinear() ? std::abs(scale * level) : deviation);
  };
  values.typicalLevel = rescaled(values.typicalLevel);
  values.homogeneity = Rounded(values.homogeneity);
  values.rawness = Rounded(model.GetRawness());
  values.greyCurve.clear();
  for (const auto & [level, relativeDeviation] : model.GetValues().greyCurve)
  {
    if (const float own = rescaled(level); values.greyCurve.empty() || own > values.greyCurve.back().level)
    {
      values.greyCurve.push_back({ own, Rounded(relativeDeviation) });
    }
  }
  for (float & band : values.deviations)
  {
    band = Rounded(scale * band);
  }
  for (float & limit : values.range.value())
  {
    limit = Rescaled(limit, scale);
  }
  return SpeckleModel(std::move(values));
}
} // namespace despeckle
