#ifndef despeckleWaveletBilateral_h
#define despeckleWaveletBilateral_h

#include "despeckleChoices.h"
#include "despeckleLogDomain.h"

namespace despeckle
{
/** See itk::WaveletBilateralDespeckleImageFilter. */
struct WaveletBilateralOptions
{
  std::string   wavelet{ "auto" };
  unsigned      levels{};
  BilateralMode bilateral{};
  double        domainSigma{};
  double        rangeSigma{};
  LogarithmUse  logarithm{};

  Parameters
  Describe();
  AlgorithmPointer
  Prepare(Survey & survey) const;
};
} // namespace despeckle

#endif
