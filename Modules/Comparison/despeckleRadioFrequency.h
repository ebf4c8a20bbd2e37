#ifndef despeckleRadioFrequency_h
#define despeckleRadioFrequency_h

#include "despeckleLinear.h"
#include "despecklePixels.h"

#include <complex>

// Raw echoes: RF lines, or I and Q in two channels.
namespace despeckle
{
/** In cycles a sample. That of I and Q may lie below 0. */
struct LineSpectrum
{
  double centre;
  double deviation;
};

/** The autocorrelation of lines along one axis. */
class LineCorrelation
{
public:
  /** Takes every eighth line of a slice, less `offset`. What is not finite counts as 0. */
  void
  Add(const PixelSpan & slice, unsigned axis, double offset = 0);

  /** Over the lags up to the longest half period. */
  double
  Lowest() const;

  /** A picture in decibels, or a normalised one, is negative too. But only a wave opposes itself half a period on. */
  bool
  IsWave() const
  {
    return Lowest() < -0.17;
  }

  /** Whether a line has forgotten its phase by the longest lag, as echoes do and a field of vectors does not. */
  bool
  IsIncoherent() const;

  /** Of the part of the power spectrum that stands above a tenth of its peak. */
  LineSpectrum
  Spectrum() const;

private:
  std::array<std::complex<double>, 64> m_Products{};
  bool                                 m_IsComplex{};
};

/** Whether a slice holds raw echoes, which are no picture until their envelope is detected. */
bool
LooksLikeRawEchoes(const PixelSpan & slice);
} // namespace despeckle

#endif
