#ifndef despeckleLabelMap_h
#define despeckleLabelMap_h

#include "despeckleSource.h"

namespace despeckle
{
/** Whether the pixels are classes: a few values, in patches or lines, on every slice. A blank image is none. */
bool
IsLabelMap(const Source & source);
} // namespace despeckle

#endif
