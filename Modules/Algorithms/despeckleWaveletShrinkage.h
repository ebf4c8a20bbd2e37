#ifndef despeckleWaveletShrinkage_h
#define despeckleWaveletShrinkage_h

#include "despeckleChoices.h"
#include "despeckleLogDomain.h"

namespace despeckle
{
/** See itk::WaveletShrinkageDespeckleImageFilter. */
struct WaveletShrinkageOptions
{
  std::string    wavelet{ "auto" };
  unsigned       levels{};
  ThresholdRule  thresholdRule{};
  ShrinkOperator shrinkOperator{};
  double         probeFrequency{};
  LogarithmUse   logarithm{};

  Parameters
  Describe();
  AlgorithmPointer
  Prepare(Survey & survey) const;
};
} // namespace despeckle

#endif
