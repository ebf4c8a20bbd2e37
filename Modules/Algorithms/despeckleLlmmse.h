#ifndef despeckleLlmmse_h
#define despeckleLlmmse_h

#include "despeckleAlgorithm.h"
#include "despeckleChoices.h"
#include "despeckleParameter.h"
#include "despeckleSurvey.h"

namespace despeckle
{
/** See itk::LLMMSEDespeckleImageFilter. */
struct LlmmseOptions
{
  std::string   wavelet{ "auto" };
  unsigned      levels{};
  unsigned      windowRadius{};
  NoiseExponent gamma{};
  double        sigmaU{};

  Parameters
  Describe();
  AlgorithmPointer
  Prepare(Survey & survey) const;
};
} // namespace despeckle

#endif
