#ifndef despeckleSpeckleDiffusion_h
#define despeckleSpeckleDiffusion_h

#include "despeckleAlgorithm.h"
#include "despeckleParameter.h"
#include "despeckleSurvey.h"

namespace despeckle
{
/** See itk::SRADDespeckleImageFilter. */
struct SRADOptions
{
  unsigned iterations{};
  double   timeStep{ 0.8 };
  double   contrast{};

  Parameters
  Describe();
  AlgorithmPointer
  Prepare(Survey & survey) const;
};

/** See itk::DPADDespeckleImageFilter. */
struct DPADOptions
{
  unsigned iterations{};
  double   timeStep{ 0.8 };
  double   contrast{};
  unsigned radius{ 1 };

  Parameters
  Describe();
  AlgorithmPointer
  Prepare(Survey & survey) const;
};
} // namespace despeckle

#endif
