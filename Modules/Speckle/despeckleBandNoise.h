#ifndef despeckleBandNoise_h
#define despeckleBandNoise_h

#include "despecklePointwise.h"
#include "despeckleSpeckleModel.h"
#include "despeckleWavelet.h"
#include "despeckleZoneField.h"

// What the filters ask of a speckle model. Variances are in the scale of Transform, where the grey curve is 1.
namespace despeckle
{
using GreyCurve = std::vector<SpeckleModel::Values::GreyPoint>;

double
RelativeDeviation(const GreyCurve & curve, double level);

/** The grey curve raised to a power: 2 for variances, -2 for their inverse. */
GreyTable
TabulateGreyCurve(const SpeckleModel & model, double power);

/** The speckle's variance in the detail bands of levels 1 to `levels`, indexed [level - 1][band].
 * The model holds Haar's; other wavelets differ from it as they would on ideal speckle of the same size. */
std::vector<std::array<ZoneField, 8>>
BandVariances(const SpeckleModel & model, const Wavelet & wavelet, unsigned levels, const Index & imageSize);

/** The speckle's variance in Haar's low band after so many levels. Level 0 is the picture. */
ZoneField
ApproximationVariance(const SpeckleModel & model, unsigned level, const Index & imageSize);

double
MeanOf(const ZoneField & field);

/** The deviation of orthonormal Haar coefficients at the typical level, over all zones, indexed [level - 1][band - 1].
 */
std::vector<std::vector<double>>
MeanBandDeviations(const SpeckleModel & model);

/** deviation = scale * level^exponent */
struct PowerLaw
{
  double exponent;
  double scale;
};

/** Fits a line to the grey curve on logarithmic axes. A curve over too few levels gets `defaultExponent`. */
PowerLaw
FitPowerLaw(const GreyCurve & curve, double defaultExponent);
} // namespace despeckle

#endif
