#include "despeckleObnlm.h"

#include "despeckleComparisonSupport.h"

namespace despeckle
{
namespace
{
struct Obnlm
{
  Taps       patch;
  Coordinate searchRadius;
  Coordinate searchStep;
  /** Turns the mean Pearson distance into the exponent. */
  float rate;
  float meanRatio;
  /** Keeps the distance finite in black. */
  float darkest;

  void
  operator()(const Plane & pixels, const Plane & result, Workspace & workspace) const
  {
    const Box   centres = result.box.Grown(AlongAxes(patch.Last(), 2));
    const Plane means = workspace.NewPlane(centres.Grown(AlongAxes(searchRadius * searchStep, 2)));
    const Plane distance = workspace.NewPlane(centres.Grown(AlongAxes(patch.Last(), 2)));
    const Plane weight = workspace.NewPlane(centres);
    const Plane total = workspace.NewPlane(centres);
    const Plane share = workspace.NewPlane(result.box);
    FilterSeparably(pixels, patch, 2, means, workspace);
    const auto forEachOffset = [&](const auto & use) {
      for (const auto [x, y, z] : OffsetsWithin(searchRadius, 2))
      {
        const Index offset{ x * searchStep, y * searchStep, 0 };
        MapValues(
          distance,
          [=, least = darkest, factor = rate](float own, float other) {
            return factor * (own - other) * (own - other) / std::max(other, least);
          },
          pixels,
          Beside(pixels, offset));
        FilterSeparably(distance, patch, 2, weight, workspace);
        MapValues(
          weight,
          [ratio = meanRatio](float exponent, float own, float other) {
            const bool alike =
              std::min(std::abs(own), std::abs(other)) >= ratio * std::max(std::abs(own), std::abs(other));
            return -std::min(30.0F, alike ? exponent : 30.0F);
          },
          weight,
          means,
          Beside(means, offset));
        Exponential(weight, 0, weight);
        use(offset);
      }
    };
    // Finding the weights twice is faster than keeping them all.
    Fill(total, 0);
    forEachOffset([&](const Index &) { MapValues(total, std::plus<>(), total, weight); });
    Fill(result, 0);
    forEachOffset([&](const Index & offset) {
      // A pixel is the mean of the restored blocks that cover it.
      MapValues(weight, std::divides<>(), weight, total);
      FilterSeparably(weight, patch, 2, share, workspace);
      MapValues(
        result,
        [](float sum, float part, float level) { return sum + part * level; },
        result,
        share,
        Beside(pixels, offset));
    });
  }
};
} // namespace

Parameters
OBNLMOptions::Describe()
{
  return {
    { "patch_radius", patchRadius, { 0, 12 }, "pixels", "Half the side of a block. 0 goes by the speckle size." },
    { "search_radius", searchRadius, { 1, 20 }, "steps", "Half the side of the area that is searched." },
    { "search_step",
      searchStep,
      { 0, 8 },
      "pixels",
      "Between the blocks that are compared. 0 goes by the speckle size." },
    { "smoothing",
      smoothing,
      { 0, 1e6 },
      "root levels",
      "h in exp(-mean Pearson distance / h^2). 0 goes by the measured speckle." },
    { "mean_ratio", meanRatio, { 0, 1 }, "", "Blocks whose means differ by more than this factor are not compared." }
  };
}

AlgorithmPointer
OBNLMOptions::Prepare(Survey & survey) const
{
  if (!survey.Model().HasSpeckle())
  {
    return nullptr;
  }
  const double level = std::max(survey.Model().GetTypicalLevel(), TypicalDeviation(survey));
  const double squaredWidth =
    smoothing > 0 ? smoothing * smoothing : 1.1 * std::pow(TypicalDeviation(survey), 2) / level;
  const Obnlm obnlm{ Taps::Mean(RadiusOr(patchRadius, survey, 1.3)),
                     searchRadius,
                     RadiusOr(searchStep, survey, 0.7),
                     static_cast<float>(1 / squaredWidth),
                     static_cast<float>(meanRatio),
                     static_cast<float>(level / 4) };
  return MakeAlgorithm(AlongAxes(2 * obnlm.patch.Last() + obnlm.searchRadius * obnlm.searchStep, 2), obnlm);
}
} // namespace despeckle
