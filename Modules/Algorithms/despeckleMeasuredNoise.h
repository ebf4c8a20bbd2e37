#ifndef despeckleMeasuredNoise_h
#define despeckleMeasuredNoise_h

#include "despeckleBandNoise.h"
#include "despeckleSurvey.h"

namespace despeckle
{
/** Enough levels that the last approximation averages some dozens of speckles. */
unsigned
LevelsForSpeckleSize(const SpeckleModel & model);

/** Where echoes cancel, compression leaves a deep and narrow dip, which would pass for an edge and survive as a dark
 * speck. Along these axes the speckle is so wide that no anatomy is that narrow. */
std::array<bool, 2>
NullsToFill(const SpeckleModel & model);

/** The noise that the default modes assume in each band, indexed [level - 1][band]: (factor * variance)^power.
 *
 * The beam that blurs the speckle blurs the anatomy too. So a band in which speckle is weak holds little signal either,
 * and its variance is raised towards that of the strongest band: in a picture, to their geometric mean. */
std::vector<std::array<ZoneField, 8>>
AssumedNoise(Survey & survey, const Wavelet & wavelet, unsigned levels, double factor, double power);
} // namespace despeckle

#endif
