#include "despeckleWeightedWindows.h"

#include "despeckleComparisonSupport.h"

namespace despeckle
{
namespace
{
constexpr float CentreWeight = 99;

/** The lowest value that, with those below it, holds half the weight. It halves a range that ends on true values. */
float
WeightedMedian(const float * values, const float * weights, Coordinate count)
{
  float lowest = values[0];
  float highest = values[0];
  float total = 0;
  // The weights are small whole numbers, so their sum is exact in any order.
#pragma omp simd reduction(min : lowest) reduction(max : highest) reduction(+ : total)
  for (Coordinate k = 0; k < count; ++k)
  {
    lowest = std::min(lowest, values[k]);
    highest = std::max(highest, values[k]);
    total += weights[k];
  }
  while (lowest < highest)
  {
    const float halfway = lowest / 2 + highest / 2;
    const float pivot = halfway < highest ? std::max(halfway, lowest) : lowest;
    float       weight = 0;
    float       below = lowest;
    float       above = highest;
#pragma omp simd reduction(max : below) reduction(min : above) reduction(+ : weight)
    for (Coordinate k = 0; k < count; ++k)
    {
      const float value = values[k];
      const float own = weights[k];
      weight += value <= pivot ? own : 0;
      below = std::max(below, value <= pivot ? value : lowest);
      above = std::min(above, value <= pivot ? highest : value);
    }
    (2 * weight >= total ? highest : lowest) = 2 * weight >= total ? below : above;
  }
  return lowest;
}
} // namespace

Parameters
AWMFOptions::Describe()
{
  return { RadiusParameter(radius),
           { "scale",
             scale,
             { 0, 1e6 },
             "",
             "c in the weight 99 - c distance variance / mean. 0 scales it to the measured speckle." } };
}

AlgorithmPointer
AWMFOptions::Prepare(Survey & survey) const
{
  if (LacksSpeckle(survey, { 1.0 * radius, scale }))
  {
    return nullptr;
  }
  const Coordinate   reach = RadiusOr(radius, survey, 2);
  const Coordinate   side = 2 * reach + 1;
  std::vector<float> distances;
  for (const auto [x, y, z] : OffsetsWithin(reach, 2))
  {
    distances.push_back(static_cast<float>(std::hypot(x, y)));
  }
  // By default, the weights in plain speckle fall to a half at the window's side.
  const auto factor = static_cast<float>(scale > 0 ? scale : CentreWeight / 2.0 / static_cast<double>(reach));
  const auto noise = scale > 0 ? std::nullopt : std::optional<PixelNoise>(std::in_place, survey, 0);
  return MakeAlgorithm(AlongAxes(reach, 2), [=](const Plane & pixels, const Plane & result, Workspace & workspace) {
    const LocalMoments local(pixels, result.box, reach, 2, workspace);
    const Plane &      slopes = local.variance;
    MapValues(
      slopes,
      [=](float variance, float unit) { return std::min(1e6F, factor * variance / (std::abs(unit) + Tiny)); },
      local.variance,
      noise ? noise->VarianceAt(local.mean, workspace) : local.mean);
    auto * values = workspace.NewArray<float>(side * side);
    auto * weights = workspace.NewArray<float>(side * side);
    for (const auto [x, y, z] : Positions(result.box))
    {
      for (Coordinate row = 0; row < side; ++row)
      {
        std::copy_n(pixels.At(x - reach, y - reach + row, z), side, values + row * side);
      }
      std::transform(distances.begin(), distances.end(), weights, [slope = *slopes.At(x, y, z)](float distance) {
        return static_cast<float>(static_cast<int>(std::max(0.0F, CentreWeight + 0.5F - slope * distance)));
      });
      *result.At(x, y, z) = WeightedMedian(values, weights, side * side);
    }
  });
}

Parameters
SRBFOptions::Describe()
{
  return { RadiusParameter(radius) };
}

AlgorithmPointer
SRBFOptions::Prepare(Survey & survey) const
{
  if (LacksSpeckle(survey, { 1.0 * radius }))
  {
    return nullptr;
  }
  const Coordinate reach = RadiusOr(radius, survey, 2);
  return MakeAlgorithm(AlongAxes(reach, 2), [=](const Plane & pixels, const Plane & result, Workspace & workspace) {
    const Plane squares = workspace.NewPlane(pixels.box);
    const Plane precision = workspace.NewPlane(result.box);
    const Plane weight = workspace.NewPlane(result.box);
    const Plane total = workspace.NewPlane(result.box);
    // The window's likeliest Rayleigh density is in proportion to level exp(-level^2 / mean square).
    Multiply(pixels, pixels, squares);
    FilterSeparably(squares, Taps::Mean(reach), 2, precision, workspace);
    MapValues(
      precision, [](float square) { return 1 / (square + Tiny); }, precision);
    Fill(total, Tiny);
    Fill(result, 0);
    for (const Index offset : OffsetsWithin(reach, 2))
    {
      // The Gaussian in space has half the radius as its deviation.
      const float far =
        2 * static_cast<float>(offset[0] * offset[0] + offset[1] * offset[1]) / static_cast<float>(reach * reach);
      MapValues(
        weight, [=](float square, float factor) { return square * factor + far; }, Beside(squares, offset), precision);
      DecayBy(weight, weight);
      MapValues(
        total,
        [](float sum, float share, float level) { return sum + share * std::abs(level); },
        total,
        weight,
        Beside(pixels, offset));
      MapValues(
        result,
        [](float sum, float share, float level) { return sum + share * std::abs(level) * level; },
        result,
        weight,
        Beside(pixels, offset));
    }
    MapValues(result, std::divides<>(), result, total);
  });
}
} // namespace despeckle
