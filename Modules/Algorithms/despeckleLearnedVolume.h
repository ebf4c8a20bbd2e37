#ifndef despeckleLearnedVolume_h
#define despeckleLearnedVolume_h

#include "despeckleAlgorithm.h"
#include "despeckleSurvey.h"

// The learned filter's 3D network.
namespace despeckle
{
class Graph;

/** False for a picture or a clip, and for a volume whose slices are few or far apart. */
bool
SuitsVolumeNetwork(Survey & survey);

AlgorithmPointer
PrepareVolumeNetwork(Survey & survey);

const Graph &
VolumeNetwork();

std::string
VolumeNetworkVersion();
} // namespace despeckle

#endif
