#ifndef despeckleFrequencyFilters_h
#define despeckleFrequencyFilters_h

#include "despeckleAlgorithm.h"
#include "despeckleParameter.h"
#include "despeckleSurvey.h"

namespace despeckle
{
/** See itk::BandpassDespeckleImageFilter. */
struct BandpassOptions
{
  static constexpr bool Planar = true;

  double highCutoff{};
  double lowCutoff{};
  double lowGain{ 0.9 };

  Parameters
  Describe();
  AlgorithmPointer
  Prepare(Survey & survey) const;
};

/** See itk::ButterworthDespeckleImageFilter. */
struct ButterworthOptions
{
  static constexpr bool Planar = true;

  double   cutoff{};
  unsigned order{ 2 };
  double   lowGain{ 1 };
  double   highGain{};

  Parameters
  Describe();
  AlgorithmPointer
  Prepare(Survey & survey) const;
};
} // namespace despeckle

#endif
