#ifndef despeckleTotalVariation_h
#define despeckleTotalVariation_h

#include "despeckleAlgorithm.h"
#include "despeckleParameter.h"
#include "despeckleSurvey.h"

namespace despeckle
{
/** See itk::TVDespeckleImageFilter. */
struct TVOptions
{
  double   weight{};
  unsigned iterations{ 40 };

  Parameters
  Describe();
  AlgorithmPointer
  Prepare(Survey & survey) const;
};
} // namespace despeckle

#endif
