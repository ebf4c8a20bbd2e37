#ifndef despeckleScanShape_h
#define despeckleScanShape_h

#include "despeckleEchoes.h"

namespace despeckle
{
/** Gives each scan a smooth outline: the convex hull of its echoes, with its lumens and shadows, less the bays that
 * have a sharp shore, such as the face of a curved probe or a panel. */
BitImage
ShapeScans(const BitImage & scan, const Echoes & echoes, const BitImage & ink, const BitImage & coloured);
} // namespace despeckle

#endif
