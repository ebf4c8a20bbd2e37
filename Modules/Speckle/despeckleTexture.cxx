#include "despeckleTexture.h"

#include <algorithm>

namespace despeckle
{
namespace
{
double
Share(double value)
{
  return std::clamp(value, 0.0, 1.0);
}

/** A cell holds fewer speckles as they grow, so chance spreads its variance more. */
double
SpreadByChance(double speckleArea)
{
  return 0.4 + 0.0026 * speckleArea;
}
} // namespace

double
HomogeneityOf(const Texture & texture)
{
  // Pure speckle is equally strong everywhere, and not skewed to the bright side by more than its contrast explains.
  // This runs through the Rayleigh distribution (contrast 0.52, skew 0.63) and the exponential (1, 2), with some room.
  const double speckleSkew = 1.2 * texture.contrast + 0.8 * texture.contrast * texture.contrast;
  const double speckleSpread = SpreadByChance(texture.speckleSize[0] * texture.speckleSize[1]);
  return 1 / (1 + 5 * std::max(texture.skew - speckleSkew, 0.0) + 5 * std::max(texture.spread - speckleSpread, 0.0));
}

double
RawnessOf(const Texture & texture)
{
  // Raw speckle has deep nulls, which any averaging fills. They skew its logarithm by -1.14, and a grey map that gives
  // it more contrast skews it back, up to the 0.63 of an envelope.
  constexpr double logarithmsSkew = 1.14;
  const double     nulls = Share((3.4 * texture.contrast - texture.skew) / logarithmsSkew);
  // Its deviation is 5.6 dB, of the 70 or so that a display shows. Only a dark display shows less of its range.
  const double strength = Share(std::max(texture.shareOfRange / 0.08, texture.contrast / 0.33));
  const bool   isWhite = std::max(texture.speckleSize[0], texture.speckleSize[1]) < 1.2;
  const double unsmoothed = isWhite ? 1 : std::max((nulls + strength) / 2, nulls * nulls);

  // The less speckle is left, the more the anatomy sets each cell's variance. Clear nulls rule that out.
  constexpr double largestSpeckle = 150;
  const double     area = std::min(texture.speckleSize[0] * texture.speckleSize[1], largestSpeckle);
  const double     unevenness = std::max(texture.spread - SpreadByChance(area) - 0.12, 0.0);
  const double     doubt = std::max(Share((texture.skew + 0.5) / 0.6), Share((0.75 - nulls) / 0.25));
  return unsmoothed / (1 + 2.5 * doubt * unevenness);
}
} // namespace despeckle
