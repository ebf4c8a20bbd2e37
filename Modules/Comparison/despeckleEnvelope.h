#ifndef despeckleEnvelope_h
#define despeckleEnvelope_h

#include "despeckleAlgorithm.h"
#include "despeckleChoices.h"
#include "despeckleParameter.h"
#include "despeckleSurvey.h"

namespace despeckle
{
/** See itk::EnvelopeDespeckleImageFilter. */
struct EnvelopeOptions
{
  static constexpr bool Planar = true;

  static constexpr bool ReadsRadioFrequency = true;

  LineAxis axis{};
  double   dynamicRange{ 60 };

  Parameters
  Describe();
  AlgorithmPointer
  Prepare(Survey & survey) const;
};

/** See itk::FrequencyCompoundingDespeckleImageFilter. */
struct FrequencyCompoundingOptions
{
  static constexpr bool Planar = true;

  static constexpr bool ReadsRadioFrequency = true;

  LineAxis axis{};
  double   dynamicRange{ 60 };
  unsigned bands{ 3 };
  double   centreFrequency{};
  double   bandwidth{};

  Parameters
  Describe();
  AlgorithmPointer
  Prepare(Survey & survey) const;
};
} // namespace despeckle

#endif
