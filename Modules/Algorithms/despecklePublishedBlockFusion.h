#ifndef despecklePublishedBlockFusion_h
#define despecklePublishedBlockFusion_h

#include "despeckleBlockFusion.h"

namespace despeckle
{
/** Thresholds and fuses each block on its own, in the decimated Haar transform. The seams between blocks show. */
AlgorithmPointer
PreparePublishedBlockFusion(const BlockFusionOptions & options, Survey & survey);
} // namespace despeckle

#endif
