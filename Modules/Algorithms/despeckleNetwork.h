#ifndef despeckleNetwork_h
#define despeckleNetwork_h

#include "despeckleConvolution.h"

// The learned filter's U-Net, as Utilities/Training/learned_filter/network.py defines it. Its pooling is anchored at
// position zero.
namespace despeckle::network
{
/** Names the weights. */
const char *
Version();

Box
InputsFor(const Box & outputs);

/** The first four channels of the result are the outputs. */
FeatureMap
Run(const FeatureMap & inputs, const Box & outputs, Workspace & workspace);
} // namespace despeckle::network

#endif
