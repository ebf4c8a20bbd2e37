#ifndef despeckleLearnedVolume_h
#define despeckleLearnedVolume_h

#include "despeckleAlgorithm.h"
#include "despeckleSurvey.h"

// The learned filter's 3D network.
namespace despeckle
{
/** False for a picture or a clip, and for a volume whose slices are few or far apart. */
bool
SuitsVolumeNetwork(Survey & survey);

AlgorithmPointer
PrepareVolumeNetwork(Survey & survey);
} // namespace despeckle

#endif
