#ifndef despeckleBrightness_h
#define despeckleBrightness_h

#include "despeckleGreyImage.h"
#include "despeckleSource.h"

namespace despeckle
{
/** Some slices, counted through all frames, with colour as its brightness. */
GreyImage
ToGrey(const Source & source, Coordinate first, Coordinate end);

/** The level of white in what ToGrey() gives: that of an unsigned type of 8 or 16 bits, and otherwise 0 for not known.
 */
double
PeakOf(const Layout & layout);
} // namespace despeckle

#endif
