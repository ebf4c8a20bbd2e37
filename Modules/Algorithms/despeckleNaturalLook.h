#ifndef despeckleNaturalLook_h
#define despeckleNaturalLook_h

#include "despeckleAlgorithm.h"
#include "despeckleSurvey.h"

namespace despeckle
{
/** Gives back a share of what the algorithm removes, and all of it in echoes that are too bright to be speckle. */
AlgorithmPointer
WithNaturalLook(AlgorithmPointer algorithm, Survey & survey);
} // namespace despeckle

#endif
