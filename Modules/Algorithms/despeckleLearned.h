#ifndef despeckleLearned_h
#define despeckleLearned_h

#include "despeckleAlgorithm.h"
#include "despeckleParameter.h"
#include "despeckleSurvey.h"

namespace despeckle
{
/** See itk::LearnedDespeckleImageFilter. */
struct LearnedOptions
{
  static constexpr bool UsesNetworks = true;

  static Parameters
  Describe()
  {
    return {};
  }
  static AlgorithmPointer
  Prepare(Survey & survey);
};
} // namespace despeckle

#endif
