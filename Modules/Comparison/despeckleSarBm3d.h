#ifndef despeckleSarBm3d_h
#define despeckleSarBm3d_h

#include "despeckleAlgorithm.h"
#include "despeckleParameter.h"
#include "despeckleSurvey.h"

namespace despeckle
{
/** See itk::SARBM3DDespeckleImageFilter. */
struct SARBM3DOptions
{
  static constexpr bool Planar = true;

  unsigned searchRadius{ 12 };
  double   contrast{};

  Parameters
  Describe();
  AlgorithmPointer
  Prepare(Survey & survey) const;
};
} // namespace despeckle

#endif
