#ifndef despeckleTraces_h
#define despeckleTraces_h

#include "despeckleSight.h"

namespace despeckle
{
/** The scan of a sighting. Each of its pieces is scan or trace throughout, or scan above trace. */
BitImage
WithoutTraces(const PixelSpan & picture, const Sighting & sighting, Hints::Shows shows);
} // namespace despeckle

#endif
