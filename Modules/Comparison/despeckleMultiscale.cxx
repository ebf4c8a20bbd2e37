#include "despeckleMultiscale.h"

#include "despeckleComparisonSupport.h"
#include "despecklePyramid.h"

namespace despeckle
{
namespace
{
/** So many doublings from one pixel reach that multiple of the smoothing scale. */
unsigned
OctavesOr(unsigned given, Survey & survey, double multiple)
{
  return given > 0
           ? given
           : static_cast<unsigned>(std::clamp(std::lround(std::log2(multiple * SmoothingScale(survey))), 1L, 5L));
}

/** The extreme of the square around each pixel, over a box that is smaller by the radius. */
template <typename TPick>
Plane
Extreme(Plane values, Coordinate radius, const TPick & pick, Workspace & workspace)
{
  for (unsigned axis = 0; axis < 2; ++axis)
  {
    const Plane next = workspace.NewPlane(values.box.Grown(AlongAxis(-radius, axis)));
    Copy(values, next);
    for (Coordinate step = 1; step <= radius; ++step)
    {
      MapValues(
        next,
        [&](float own, float before, float after) { return pick(own, pick(before, after)); },
        next,
        Beside(values, AlongAxis(-step, axis)),
        Beside(values, AlongAxis(step, axis)));
    }
    values = next;
  }
  return values;
}
} // namespace

Parameters
WaveletLinearOptions::Describe()
{
  return { WaveletParameter(wavelet, "sym4"),
           LevelsParameter(levels, "2 to 4 by the speckle size; the paper has 1"),
           { "sigma", sigma, { 0, 4 }, "coefficients", "The deviation of the Gaussian on the details." },
           { "bands",
             bands,
             { "all", "vertical-diagonal" },
             "Which details are smoothed. The paper spares the horizontal ones." },
           LogarithmParameter(logarithm, "on for envelope data") };
}

AlgorithmPointer
WaveletLinearOptions::Prepare(Survey & survey) const
{
  if (!survey.Model().HasSpeckle() || sigma <= 0)
  {
    return nullptr;
  }
  const Taps  gaussian = Taps::Gaussian(sigma);
  PyramidPlan plan{ Transform(Wavelet(wavelet == "auto" ? "sym4" : wavelet), 2, Transform::Sampling::Decimated),
                    OctavesOr(levels, survey, 2.4) };
  plan.detailMargins.fill(gaussian.Last());
  const auto prepare = [&](Survey &) {
    return MakeAlgorithm(
      plan.Halo(),
      [=, all = bands == SmoothedBands::All](const Plane & pixels, const Plane & result, Workspace & workspace) {
        const Pyramid pyramid(plan, pixels, result.box, workspace);
        pyramid.Reconstruct(pyramid.Approximation(plan.levels), result, [&](unsigned level, const Bands & details) {
          const Bands smoothed = plan.transform.NewDetails(pyramid.ResultBox(level), workspace);
          for (unsigned band = 1; band < BandCount(2); ++band)
          {
            if (all || IsHighPass(band, 0))
            {
              FilterSeparably(details[band], gaussian, 2, smoothed[band], workspace);
            }
            else
            {
              Copy(details[band], smoothed[band]);
            }
          }
          return smoothed;
        });
      });
  };
  const bool inLogarithms =
    logarithm == LogarithmUse::Automatic ? survey.Model().IsLinear() : logarithm == LogarithmUse::On;
  return inLogarithms ? PrepareInLogarithms(survey, prepare) : prepare(survey);
}

Parameters
EMDOptions::Describe()
{
  return { { "modes", modes, { 0, 8 }, "", "How many of the finest modes are removed. 0 goes by the speckle size." } };
}

AlgorithmPointer
EMDOptions::Prepare(Survey & survey) const
{
  if (LacksSpeckle(survey, { 1.0 * modes }))
  {
    return nullptr;
  }
  // Mode k has its envelopes from windows of radius k.
  const Coordinate count = RadiusOr(modes, survey, 1.1);
  return MakeAlgorithm(AlongAxes(count * (count + 1), 2),
                       [=](const Plane & pixels, const Plane & result, Workspace & workspace) {
                         Plane residue = pixels;
                         for (Coordinate radius = 1; radius <= count; ++radius)
                         {
                           const Plane next = workspace.NewPlane(residue.box.Grown(AlongAxes(-2 * radius, 2)));
                           const Workspace::Scope scope(workspace);
                           const Plane            upper = Extreme(
                             residue, radius, [](float a, float b) { return std::max(a, b); }, workspace);
                           const Plane lower = Extreme(
                             residue, radius, [](float a, float b) { return std::min(a, b); }, workspace);
                           WeightedSum({ { &upper, {}, 0.5F }, { &lower, {}, 0.5F } }, upper, workspace);
                           FilterSeparably(upper, Taps::Mean(radius), 2, next, workspace);
                           residue = next;
                         }
                         Copy(residue, result);
                       });
}
} // namespace despeckle
