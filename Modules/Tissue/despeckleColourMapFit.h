#ifndef despeckleColourMapFit_h
#define despeckleColourMapFit_h

#include "despeckleColourMap.h"
#include "despeckleDisplay.h"

namespace despeckle
{
/** The map that the textured pixels of `area` follow. There is none where the tissue is grey, however much of it the
 * colours of flow cover. */
std::optional<ColourMap>
FitColourMap(const std::uint8_t * rgb, const PixelSpan & luma, const BitImage & area);
} // namespace despeckle

#endif
