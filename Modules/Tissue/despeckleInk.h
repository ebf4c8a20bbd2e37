#ifndef despeckleInk_h
#define despeckleInk_h

#include "despeckleAnnotation.h"

namespace despeckle
{
/** FindInk() reads the picture this far around the marks. */
constexpr Coordinate InkReach = 3;

/** Where strokes lie so close that their margins join into a patch, as the letters of a word do. */
BitImage
FindLettering(const BitImage & marks);

/** The pixels that must keep their values for these marks, all within WithMargin(). Text and symbols keep the whole
 * margin. Beside a line, a dot or a caliper, raw speckle would show as barbs, so these keep only their soft edge. */
BitImage
FindInk(const BitImage & marks, const AnnotationLogits & logits);
} // namespace despeckle

#endif
