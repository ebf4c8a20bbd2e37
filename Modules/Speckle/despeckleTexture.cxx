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

/** Raw speckle has deep nulls, which any averaging fills. They skew its logarithm by -1.14, and a grey map that gives
 * it more contrast skews it back, up to the 0.63 of an envelope. A skew of twice as much comes from dark anatomy. */
double
NullsOf(const Texture & texture)
{
  constexpr double logarithmsSkew = -1.14;
  return Share((texture.skew - 3.4 * texture.Contrast()) / logarithmsSkew) * Share(2.7 + texture.skew);
}

/** Raw speckle has a deviation of 5.6 dB, of the 70 or so that a display shows. A dark display shows less of it in
 * levels, and more in contrast. */
double
StrengthOf(const Texture & texture)
{
  // Plain tissue spans less than its display. Levels that lie far from zero have an offset, and say nothing of that.
  const double display =
    texture.level < 4 * texture.range ? std::max(texture.range, 1.7 * texture.level) : texture.range;
  return display > 0 ? Share(std::max(texture.deviation / display / 0.08, texture.Contrast() / 0.33)) : 0;
}
} // namespace

double
HomogeneityOf(const Texture & texture)
{
  // Pure speckle is equally strong everywhere, and not skewed to the bright side by more than its contrast explains.
  // This runs through the Rayleigh distribution (contrast 0.52, skew 0.63) and the exponential (1, 2), with some room.
  const double speckleSkew = 1.2 * texture.Contrast() + 0.8 * texture.Contrast() * texture.Contrast();
  const double speckleSpread = SpreadByChance(texture.speckleSize[0] * texture.speckleSize[1]);
  return 1 / (1 + 5 * std::max(texture.skew - speckleSkew, 0.0) + 5 * std::max(texture.spread - speckleSpread, 0.0));
}

double
RawnessOf(const Texture & texture)
{
  const double nulls = NullsOf(texture);
  const double strength = StrengthOf(texture);
  const bool   isWhite = std::max(texture.speckleSize[0], texture.speckleSize[1]) < 1.2;
  const double unsmoothed = std::min(isWhite ? 1 : std::max((nulls + strength) / 2, nulls * nulls), 4 * strength);

  // The less speckle is left, the more the anatomy sets each cell's variance. Clear nulls rule that out.
  constexpr double largestSpeckle = 150;
  const double     area = std::min(texture.speckleSize[0] * texture.speckleSize[1], largestSpeckle);
  const double     unevenness = std::max(texture.spread - SpreadByChance(area) - 0.12, 0.0);
  const double     doubt = std::max(Share((texture.skew + 0.5) / 0.6), Share((0.75 - unsmoothed) / 0.25));
  return unsmoothed / (1 + 2.5 * doubt * unevenness);
}
} // namespace despeckle
