#ifndef despeckleEnvelope_h
#define despeckleEnvelope_h

#include "despeckleAlgorithm.h"
#include "despeckleParameter.h"
#include "despeckleSurvey.h"

namespace despeckle
{
/** The axis along which an RF line runs. */
enum class LineAxis : std::uint8_t
{
  Automatic,
  X,
  Y
};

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
