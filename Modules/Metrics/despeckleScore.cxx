#include "despeckleScoreParts.h"

#include <stdexcept>
#include <string>

namespace despeckle
{
namespace
{
void
Verify(const ScoreRequest & request)
{
  const Index & size = request.result.size;
  if (!request.result)
  {
    throw std::invalid_argument("the result has no pixels");
  }
  for (const auto & [image, name] : { std::pair(&request.result, "result"),
                                      { &request.reference, "reference" },
                                      { &request.input, "input" },
                                      { &request.mask, "mask" } })
  {
    const bool fits = image->size == size || (image == &request.mask && image->size == Index{ size[0], size[1], 1 });
    if (*image && (!fits || static_cast<Coordinate>(image->levels.size()) != image->Bounds().Count()))
    {
      throw std::invalid_argument(std::string("the ") + name + " is " + SizeText(image->size) + ", but the result is " +
                                  SizeText(size));
    }
  }
  for (const auto & region : { request.background, request.target })
  {
    if (region && (region->Empty() || !request.result.Bounds().Contains(*region)))
    {
      throw std::invalid_argument("a region is empty, or reaches outside the image of " + SizeText(size));
    }
  }
  if (request.target && !request.background)
  {
    throw std::invalid_argument("a target needs a background to be compared with");
  }
  if (!(request.peak >= 0))
  {
    throw std::invalid_argument("the peak must not be negative");
  }
}

} // namespace

Scores
Score(const ScoreRequest & request)
{
  Verify(request);
  const double peak = request.peak > 0 ? request.peak : RangeOf(request.reference ? request.reference : request.result);
  Scores       scores;
  if (request.reference)
  {
    MeasureFidelity(request, peak, scores);
  }
  MeasureEdges(request, scores);
  MeasureRegions(request, scores);
  if (request.niqe)
  {
    NiqeModel own;
    own.Add(request.result, request.mask, peak);
    scores.niqe = request.niqe->DistanceTo(own);
  }
  return scores;
}

const std::vector<Measure> &
Measures()
{
  static const std::vector<Measure> measures{
    { "psnr", &Scores::psnr, "peak signal-to-noise ratio in dB; higher is better" },
    { "ssim", &Scores::ssim, "structural similarity; 1 is best" },
    { "rmse", &Scores::rmse, "root mean square error; lower is better" },
    { "snr", &Scores::snr, "signal-to-noise ratio in dB; higher is better" },
    { "ncc", &Scores::ncc, "normalised cross-correlation; 1 is best" },
    { "iqi", &Scores::iqi, "universal image quality index; 1 is best" },
    { "beta", &Scores::beta, "correlation of the Laplacians; 1 is best" },
    { "fom", &Scores::fom, "Pratt's figure of merit; 1 is best" },
    { "edge_strength", &Scores::edgeStrength, "share of the true edges' slope; 1 is best" },
    { "enl", &Scores::enl, "equivalent number of looks; higher is smoother" },
    { "edge_width", &Scores::edgeWidth, "in pixels; lower is sharper" },
    { "ssi", &Scores::ssi, "speckle suppression index; lower is smoother" },
    { "removed_structure", &Scores::removedStructure, "share of the edges that was removed; 0 is best" },
    { "cnr", &Scores::cnr, "contrast-to-noise ratio; higher is better" },
    { "gcnr", &Scores::gcnr, "generalised contrast-to-noise ratio; 1 is best" },
    { "niqe", &Scores::niqe, "distance from the model's pictures; lower is better" },
  };
  return measures;
}
} // namespace despeckle
