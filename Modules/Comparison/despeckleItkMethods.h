#ifndef despeckleItkMethods_h
#define despeckleItkMethods_h

#include "despeckleAlgorithm.h"
#include "despeckleParameter.h"
#include "despeckleSurvey.h"

namespace despeckle
{
/** See itk::MedianDespeckleImageFilter. */
struct MedianOptions
{
  unsigned radius{};

  Parameters
  Describe();
  AlgorithmPointer
  Prepare(Survey & survey) const;
};

/** See itk::GaussianDespeckleImageFilter. */
struct GaussianOptions
{
  double sigma{};

  Parameters
  Describe();
  AlgorithmPointer
  Prepare(Survey & survey) const;
};

/** See itk::DiffusionDespeckleImageFilter. */
struct DiffusionOptions
{
  unsigned iterations{};
  double   conductance{};

  Parameters
  Describe();
  AlgorithmPointer
  Prepare(Survey & survey) const;
};
} // namespace despeckle

#endif
