#ifndef despeckleObnlm_h
#define despeckleObnlm_h

#include "despeckleAlgorithm.h"
#include "despeckleParameter.h"
#include "despeckleSurvey.h"

namespace despeckle
{
/** See itk::OBNLMDespeckleImageFilter. */
struct OBNLMOptions
{
  static constexpr bool Planar = true;

  unsigned patchRadius{};
  unsigned searchRadius{ 5 };
  unsigned searchStep{};
  double   smoothing{};
  double   meanRatio{ 0.7 };

  Parameters
  Describe();
  AlgorithmPointer
  Prepare(Survey & survey) const;
};
} // namespace despeckle

#endif
