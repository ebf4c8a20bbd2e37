#include "despeckleLocalStatistics.h"

#include "despeckleComparisonSupport.h"

#include <map>

namespace despeckle
{
namespace
{
/** Moves each pixel from the local mean by the share of the local variance that is not noise. */
AlgorithmPointer
PrepareLinearEstimate(Survey & survey, unsigned givenRadius, double contrast, bool kuan)
{
  if (LacksSpeckle(survey, { 1.0 * givenRadius, contrast }))
  {
    return nullptr;
  }
  const Coordinate radius = RadiusOr(givenRadius, survey, 1.7);
  const unsigned   dimensions = survey.Dimensions();
  return MakeAlgorithm(
    AlongAxes(radius, dimensions),
    [=, noise = PixelNoise(survey, contrast)](const Plane & pixels, const Plane & result, Workspace & workspace) {
      const LocalMoments local(pixels, result.box, radius, dimensions, workspace);
      const auto estimate = [damping = kuan ? 1.0F : 0.0F](float value, float mean, float variance, float speckle) {
        const float squaredContrast = speckle / (mean * mean + Tiny);
        return mean + (value - mean) * std::max(0.0F, variance - speckle) /
                        ((variance + Tiny) * (1 + damping * std::min(1e9F, squaredContrast)));
      };
      MapValues(result, estimate, pixels, local.mean, local.variance, noise.VarianceAt(local.mean, workspace));
    });
}

/** The pixels of a window at each squared distance share a weight, so each distance costs one exponential. */
void
AverageByDistance(const Plane &                                    pixels,
                  const Plane &                                    decay,
                  const std::map<Coordinate, std::vector<Index>> & rings,
                  const Plane &                                    result,
                  Workspace &                                      workspace)
{
  const Plane total = workspace.NewPlane(result.box);
  const Plane weight = workspace.NewPlane(result.box);
  const Plane ring = workspace.NewPlane(result.box);
  Fill(total, 1);
  Copy(pixels, result);
  for (const auto & [square, offsets] : rings)
  {
    auto * terms = workspace.NewArray<Term>(static_cast<Coordinate>(offsets.size()));
    std::transform(offsets.begin(), offsets.end(), terms, [&](const Index & offset) {
      return Term{ &pixels, offset, 1 };
    });
    WeightedSum(terms, static_cast<Coordinate>(offsets.size()), ring, workspace);
    MapValues(
      weight,
      [distance = std::sqrt(static_cast<float>(square))](float rate) { return -std::min(30.0F, rate * distance); },
      decay);
    Exponential(weight, 0, weight);
    MapValues(
      result, [](float sum, float share, float values) { return sum + share * values; }, result, weight, ring);
    MapValues(
      total,
      [count = static_cast<float>(offsets.size())](float sum, float share) { return sum + count * share; },
      total,
      weight);
  }
  MapValues(result, std::divides<>(), result, total);
}
} // namespace

Parameters
LeeOptions::Describe()
{
  return { RadiusParameter(radius), ContrastParameter(contrast) };
}

AlgorithmPointer
LeeOptions::Prepare(Survey & survey) const
{
  return PrepareLinearEstimate(survey, radius, contrast, false);
}

Parameters
KuanOptions::Describe()
{
  return { RadiusParameter(radius), ContrastParameter(contrast) };
}

AlgorithmPointer
KuanOptions::Prepare(Survey & survey) const
{
  return PrepareLinearEstimate(survey, radius, contrast, true);
}

Parameters
FrostOptions::Describe()
{
  return { RadiusParameter(radius),
           { "damping",
             damping,
             { 0, 1000 },
             "",
             "K in the weight exp(-K distance variance / mean^2). 0 scales it to the measured speckle." } };
}

AlgorithmPointer
FrostOptions::Prepare(Survey & survey) const
{
  if (LacksSpeckle(survey, { 1.0 * radius, damping }))
  {
    return nullptr;
  }
  const Coordinate                         reach = RadiusOr(radius, survey, 2);
  const unsigned                           dimensions = survey.Dimensions();
  std::map<Coordinate, std::vector<Index>> rings;
  for (const auto [x, y, z] : OffsetsWithin(reach, dimensions))
  {
    rings[x * x + y * y + z * z].push_back({ x, y, z });
  }
  rings.erase(0);
  // By default, the weights in plain speckle fall to a third at the window's side.
  const auto factor = static_cast<float>(damping > 0 ? damping : 1.1 / static_cast<double>(reach));
  return MakeAlgorithm(AlongAxes(reach, dimensions),
                       [=, noise = PixelNoise(survey, damping > 0 ? 1 : 0)](
                         const Plane & pixels, const Plane & result, Workspace & workspace) {
                         const LocalMoments local(pixels, result.box, reach, dimensions, workspace);
                         MapValues(
                           local.variance,
                           [=](float variance, float unit) { return factor * variance / (unit + Tiny); },
                           local.variance,
                           noise.VarianceAt(local.mean, workspace));
                         AverageByDistance(pixels, local.variance, rings, result, workspace);
                       });
}

Parameters
WienerOptions::Describe()
{
  return {
    RadiusParameter(radius),
    { "deviation", deviation, { 0, 1e9 }, "levels", "Of the noise, taken as the same everywhere. 0 measures it." }
  };
}

AlgorithmPointer
WienerOptions::Prepare(Survey & survey) const
{
  if (LacksSpeckle(survey, { 1.0 * radius, deviation }))
  {
    return nullptr;
  }
  const Coordinate reach = RadiusOr(radius, survey, 1.7);
  const unsigned   dimensions = survey.Dimensions();
  // This filter takes the variance of the window as a population.
  const double count = std::pow(2 * reach + 1, dimensions);
  const auto   noise =
    static_cast<float>(std::pow(deviation > 0 ? deviation : TypicalDeviation(survey), 2) * count / (count - 1));
  return MakeAlgorithm(AlongAxes(reach, dimensions),
                       [=](const Plane & pixels, const Plane & result, Workspace & workspace) {
                         const LocalMoments local(pixels, result.box, reach, dimensions, workspace);
                         MapValues(
                           result,
                           [=](float value, float mean, float variance) {
                             return mean + (value - mean) * std::max(0.0F, variance - noise) / (variance + Tiny);
                           },
                           pixels,
                           local.mean,
                           local.variance);
                       });
}
} // namespace despeckle
