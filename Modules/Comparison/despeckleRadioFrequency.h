#ifndef despeckleRadioFrequency_h
#define despeckleRadioFrequency_h

#include "despecklePlane.h"
#include "despeckleMasked.h"

namespace despeckle
{
/** In cycles a sample. */
struct LineSpectrum
{
  double centre;
  double deviation;
};

/** The autocorrelation about zero of lines along one axis. */
class LineCorrelation
{
public:
  /** Takes every eighth line of the first slice. NaN counts as 0. */
  void
  Add(const Plane & values, unsigned axis);

  /** Over the lags up to the longest half period. */
  double
  Lowest() const;

  /** A picture in decibels, or a normalised one, is negative too. But only a wave opposes itself half a period on. */
  bool
  IsWave() const
  {
    return Lowest() < -0.17;
  }

  /** Of the part of the power spectrum that stands above a tenth of its peak. */
  LineSpectrum
  Spectrum() const;

private:
  std::array<double, 64> m_Products{};
};

/** Whether a slice holds RF lines, which are no picture until their envelope is detected. */
bool
LooksLikeRadioFrequency(const Masked & input, const Box & slice);
} // namespace despeckle

#endif
