#ifndef despeckleBlockFusion_h
#define despeckleBlockFusion_h

#include "despeckleAlgorithm.h"
#include "despeckleChoices.h"
#include "despeckleParameter.h"
#include "despeckleSurvey.h"

namespace despeckle
{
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
