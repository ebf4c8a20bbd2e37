#ifndef despeckleMultiscale_h
#define despeckleMultiscale_h

#include "despeckleChoices.h"
#include "despeckleLogDomain.h"

namespace despeckle
{
/** See itk::WaveletLinearDespeckleImageFilter. */
struct WaveletLinearOptions
{
  static constexpr bool Planar = true;

  std::string   wavelet{ "auto" };
  unsigned      levels{};
  double        sigma{ 2 };
  SmoothedBands bands{};
  LogarithmUse  logarithm{};

  Parameters
  Describe();
  AlgorithmPointer
  Prepare(Survey & survey) const;
};

/** See itk::EMDDespeckleImageFilter. */
struct EMDOptions
{
  static constexpr bool Planar = true;

  unsigned modes{};

  Parameters
  Describe();
  AlgorithmPointer
  Prepare(Survey & survey) const;
};
} // namespace despeckle

#endif
