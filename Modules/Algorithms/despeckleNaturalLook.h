#ifndef despeckleNaturalLook_h
#define despeckleNaturalLook_h

#include "despeckleAlgorithm.h"
#include "despeckleSurvey.h"

namespace despeckle
{
/** For Steps. It gives back a share of what was removed, and all of it in echoes that are too bright to be speckle.
 * The survey's model must have speckle. */
AlgorithmPointer
NaturalRetouch(Survey & survey);
} // namespace despeckle

#endif
