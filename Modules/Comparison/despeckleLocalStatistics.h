#ifndef despeckleLocalStatistics_h
#define despeckleLocalStatistics_h

#include "despeckleAlgorithm.h"
#include "despeckleParameter.h"
#include "despeckleSurvey.h"

namespace despeckle
{
/** See itk::LeeDespeckleImageFilter. */
struct LeeOptions
{
  unsigned radius{};
  double   contrast{};

  Parameters
  Describe();
  AlgorithmPointer
  Prepare(Survey & survey) const;
};

/** See itk::KuanDespeckleImageFilter. */
struct KuanOptions
{
  unsigned radius{};
  double   contrast{};

  Parameters
  Describe();
  AlgorithmPointer
  Prepare(Survey & survey) const;
};

/** See itk::FrostDespeckleImageFilter. */
struct FrostOptions
{
  unsigned radius{};
  double   damping{};

  Parameters
  Describe();
  AlgorithmPointer
  Prepare(Survey & survey) const;
};

/** See itk::WienerDespeckleImageFilter. */
struct WienerOptions
{
  unsigned radius{};
  double   deviation{};

  Parameters
  Describe();
  AlgorithmPointer
  Prepare(Survey & survey) const;
};
} // namespace despeckle

#endif
