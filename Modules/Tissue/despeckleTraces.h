#ifndef despeckleTraces_h
#define despeckleTraces_h

#include "despeckleSegmentation.h"

namespace despeckle
{
/** The scan of a segmentation. Each of its pieces is scan or trace throughout, or scan above trace. */
BitImage
WithoutTraces(const ScreenSegmentation & segmentation, Hints::Shows shows);
} // namespace despeckle

#endif
