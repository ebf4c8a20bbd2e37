#ifndef despeckleViews_h
#define despeckleViews_h

#include "despeckleDisplay.h"

namespace despeckle
{
/** Divides a picture into a box for each scan on it. Scans are told apart by a gap, a waist or a seam. */
std::vector<Box>
SplitIntoViews(const PixelSpan & picture, const BitImage & area, const BitImage & annotation);
} // namespace despeckle

#endif
