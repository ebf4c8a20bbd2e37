#ifndef despeckleWeightedWindows_h
#define despeckleWeightedWindows_h

#include "despeckleAlgorithm.h"
#include "despeckleParameter.h"
#include "despeckleSurvey.h"

namespace despeckle
{
/** See itk::AWMFDespeckleImageFilter. */
struct AWMFOptions
{
  static constexpr bool Planar = true;

  unsigned radius{};
  double   scale{};

  Parameters
  Describe();
  AlgorithmPointer
  Prepare(Survey & survey) const;
};

/** See itk::SRBFDespeckleImageFilter. */
struct SRBFOptions
{
  static constexpr bool Planar = true;

  unsigned radius{};

  Parameters
  Describe();
  AlgorithmPointer
  Prepare(Survey & survey) const;
};
} // namespace despeckle

#endif
