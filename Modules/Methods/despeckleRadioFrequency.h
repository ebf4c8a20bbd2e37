#ifndef despeckleRadioFrequency_h
#define despeckleRadioFrequency_h

#include "despeckleViews.h"

namespace despeckle
{
/** Whether a slice holds raw echo lines, which swing about zero, and not an envelope or a picture. */
bool
LooksLikeRadioFrequency(const ImageView & view, const Box & slice);
} // namespace despeckle

#endif
