#ifndef despeckleWaveletShrinkage_h
#define despeckleWaveletShrinkage_h

#include "despeckleLogDomain.h"

namespace despeckle
{
enum class ThresholdRule : std::uint8_t
{
  Universal,
  Sure,
  Bayes,
  Normal
};

enum class ShrinkOperator : std::uint8_t
{
  Exponential,
  Hard,
  Soft,
  Polynomial
};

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
