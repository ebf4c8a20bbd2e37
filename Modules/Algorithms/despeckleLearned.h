#ifndef despeckleLearned_h
#define despeckleLearned_h

#include "despeckleAlgorithm.h"
#include "despeckleParameter.h"
#include "despeckleSurvey.h"

namespace despeckle
{
/** Raw speckle that is too coarse for the model's cells is measured as weak and uneven, and its brightest blobs would
 * pass for foci. Its deep nulls give it away. */
double
ShortfallOf(const SpeckleModel & model);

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
