#ifndef despeckleSpeckleSize_h
#define despeckleSpeckleSize_h

#include "despeckleWavelet.h"

// Ideal speckle of a given size. Detection and compression turn the Gaussian correlation of the echoes into a series
// of its powers; four terms stand for it. Each term is separable, so a band's variance is a sum of four products.
namespace despeckle
{
constexpr std::size_t CorrelationTerms = 4;

/** What one level's low-pass [0] and high-pass [1] filters leave of each term, along one axis. */
using AxisResponse = std::array<std::array<double, CorrelationTerms>, 2>;

class LevelFilters
{
public:
  LevelFilters(const Wavelet & wavelet, unsigned level);

  AxisResponse
  ResponseTo(double speckleSize) const;

private:
  std::array<std::vector<double>, 2> m_Autocorrelations;
};

/** For speckle of variance 1, in the scale of Transform. */
double
IdealBandVariance(const std::array<AxisResponse, 3> & axes, unsigned band, unsigned dimensions);

constexpr unsigned MostMeasuredLevels = 6;

/** One number for each detail band, indexed [level - 1][band]. */
using Spectrum = std::array<std::array<double, 8>, MostMeasuredLevels>;

struct SpeckleSizeFit
{
  std::array<double, 3> speckleSize{};
  /** Its place among the speckle sizes that are tried. */
  std::array<std::size_t, 3> candidates{};
  /** The levels up to the speckle's own size. Coarser ones hold more anatomy than speckle. */
  unsigned trustedLevels{};
  /** Haar variances of ideal speckle of this size, scaled to the last trusted level. */
  Spectrum predicted{};
};

/** Finds the speckle size whose Haar variances are closest to those measured. Bands that were not measured are 0. */
SpeckleSizeFit
FitSpeckleSize(const Spectrum & measured, unsigned levels, unsigned dimensions);

/** The same for a part of the image, from the fit of the whole and with the levels that it trusted. */
SpeckleSizeFit
RefitSpeckleSize(const SpeckleSizeFit & start, const Spectrum & measured, unsigned levels, unsigned dimensions);
} // namespace despeckle

#endif
