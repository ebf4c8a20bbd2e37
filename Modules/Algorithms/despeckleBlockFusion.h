#ifndef despeckleBlockFusion_h
#define despeckleBlockFusion_h

#include "despeckleAlgorithm.h"
#include "despeckleParameter.h"
#include "despeckleSurvey.h"

namespace despeckle
{
enum class BlockThreshold : std::uint8_t
{
  Soft,
  Hard
};

/** Kishore's eight rules, in his order from 1, name what is taken of the approximations and then of the details. */
enum class FusionRule : std::uint8_t
{
  Adaptive,
  MaxMax,
  MinMax,
  MaxMin,
  MinMin,
  OriginalMax,
  OriginalMin,
  DenoisedMax,
  DenoisedMin,
  None
};

/** See itk::BlockFusionDespeckleImageFilter. */
struct BlockFusionOptions
{
  unsigned       blockSize{ 16 };
  BlockThreshold threshold{};
  unsigned       levels{};
  FusionRule     fusionRule{};
  unsigned       fusionLevel{};

  Parameters
  Describe();
  AlgorithmPointer
  Prepare(Survey & survey) const;

  /** Gives each pixel 10 times its block's fusion level, plus the number of its rule. Its halo is within the filter's.
   */
  AlgorithmPointer
  PrepareRuleLabels(Survey & survey) const;
};
} // namespace despeckle

#endif
