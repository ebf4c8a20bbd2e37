#ifndef despeckleLlmmse_h
#define despeckleLlmmse_h

#include "despeckleAlgorithm.h"
#include "despeckleParameter.h"
#include "despeckleSurvey.h"

namespace despeckle
{
/** The exponent in Argenti and Torricelli's model g = f + f^gamma u. */
enum class NoiseExponent : std::uint8_t
{
  Fitted,
  Half,
  One
};

/** See itk::LLMMSEDespeckleImageFilter. */
struct LlmmseOptions
{
  std::string   wavelet{ "auto" };
  unsigned      levels{};
  unsigned      windowRadius{};
  NoiseExponent gamma{};
  double        sigmaU{};

  Parameters
  Describe();
  AlgorithmPointer
  Prepare(Survey & survey) const;
};
} // namespace despeckle

#endif
