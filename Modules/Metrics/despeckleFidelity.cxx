// The measures that compare a result with its reference, pixel by pixel or window by window.
#include "despeckleLinear.h"
#include "despecklePointwise.h"
#include "despeckleScoreParts.h"

#include <numeric>

namespace despeckle
{
namespace
{
/** The mean of SSIM over the windows that lie inside the image. With no constants it is the universal index. */
double
MeanSimilarity(const ScoreRequest & request, const Taps & window, unsigned dimensions, double peak, float centre)
{
  const Index before = AlongAxes(-window.first, dimensions);
  const Index after = AlongAxes(window.Last(), dimensions);
  const Box   inner =
    request.result.Bounds().Grown(AlongAxes(window.first, dimensions), AlongAxes(-window.Last(), dimensions));
  const double   meanConstant = std::pow(0.01 * peak, 2);
  const double   varianceConstant = std::pow(0.03 * peak, 2);
  Workspace      workspace;
  PairStatistics similarity;
  for (Coordinate slice = inner.lower[2]; slice < inner.upper[2] && !inner.Empty(); ++slice)
  {
    const Workspace::Scope scope(workspace);
    const Box              box = inner.WithAxisOf(SliceOf(request.result, slice), 2);
    const std::array       images{ ReadMirrored(request.result, box.Grown(before, after), workspace),
                             ReadMirrored(request.reference, box.Grown(before, after), workspace) };
    const Plane            product = workspace.NewPlane(images[0].box);
    // About the centre, single precision is enough for the variances.
    Fill(product, centre);
    for (const Plane & image : images)
    {
      WeightedSum({ { &image, {}, 1 }, { &product, {}, -1 } }, image, workspace);
    }
    const auto meanOf = [&](const Plane & values) {
      const Plane mean = workspace.NewPlane(box);
      FilterSeparably(values, window, dimensions, mean, workspace);
      return mean;
    };
    const auto meanOfProduct = [&](std::size_t first, std::size_t second) {
      Multiply(images[first], images[second], product);
      return meanOf(product);
    };
    const std::array moments{
      meanOf(images[0]), meanOf(images[1]), meanOfProduct(0, 0), meanOfProduct(1, 1), meanOfProduct(0, 1)
    };
    for (const Index at : Positions(box))
    {
      const double a = *moments[0].At(at);
      const double b = *moments[1].At(at);
      const double squares = static_cast<double>(*moments[2].At(at)) + *moments[3].At(at);
      const double variances = squares - a * a - b * b + varianceConstant;
      // Two flat windows are alike in structure.
      const double structure = peak <= 0 && variances <= 1e-6 * squares
                                 ? 1
                                 : (2 * (*moments[4].At(at) - a * b) + varianceConstant) / variances;
      const double levels = std::pow(a + centre, 2) + std::pow(b + centre, 2) + meanConstant;
      if (Admits(request.mask, at))
      {
        similarity.Add(structure * (levels > 1e-10 * squares ? 1 - (a - b) * (a - b) / levels : 1), 0);
      }
    }
  }
  return similarity.Mean(0);
}

double
Laplacian(const GreyImage & image, const Index & at)
{
  const float * own = &image.levels[image.Bounds().Offset(at[0], at[1], at[2])];
  return static_cast<double>(own[-1]) + own[1] + own[-image.size[0]] + own[image.size[0]] - 4.0 * own[0];
}
} // namespace

void
MeasureFidelity(const ScoreRequest & request, double peak, Scores & scores)
{
  const GreyImage & result = request.result;
  const GreyImage & reference = request.reference;
  PairStatistics    levels;
  PairStatistics    errors;
  for (const Index at : Positions(result.Bounds()))
  {
    if (!Admits(request.mask, at))
    {
      continue;
    }
    levels.Add(result.At(at), reference.At(at));
    errors.Add(std::pow(static_cast<double>(result.At(at)) - reference.At(at), 2), 0);
  }
  scores.rmse = std::sqrt(errors.Mean(0));
  scores.snr = 10 * std::log10(levels.Variance(1) / errors.Mean(0));
  scores.psnr = 20 * std::log10(peak / scores.rmse);
  const auto meanSquare = [&](unsigned which) { return levels.Variance(which) + std::pow(levels.Mean(which), 2); };
  scores.ncc = (levels.Covariance() + levels.Mean(0) * levels.Mean(1)) / std::sqrt(meanSquare(0) * meanSquare(1));

  PairStatistics laplacians;
  for (const Index at : Positions(result.Bounds().Grown(AlongAxes(-1, 2))))
  {
    if (Admits(request.mask, at))
    {
      laplacians.Add(Laplacian(result, at), Laplacian(reference, at));
    }
  }
  scores.beta = laplacians.Covariance() / std::sqrt(laplacians.Variance(0) * laplacians.Variance(1));

  // Wang's window of 11, with a deviation of 1.5.
  Taps gaussian{ {}, -5 };
  for (int k = -5; k <= 5; ++k)
  {
    gaussian.weights.push_back(static_cast<float>(std::exp(-k * k / 4.5)));
  }
  std::transform(gaussian.weights.begin(),
                 gaussian.weights.end(),
                 gaussian.weights.begin(),
                 [sum = std::accumulate(gaussian.weights.begin(), gaussian.weights.end(), 0.0F)](float weight) {
                   return weight / sum;
                 });
  const auto centre = static_cast<float>(levels.Mean(1));
  scores.ssim =
    MeanSimilarity(request, gaussian, request.isVolume && result.size[2] >= gaussian.Count() ? 3 : 2, peak, centre);
  scores.iqi = MeanSimilarity(request, { std::vector<float>(8, 0.125F), -3 }, 2, 0, centre);
}
} // namespace despeckle
