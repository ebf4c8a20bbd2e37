#ifndef despeckleScanShape_h
#define despeckleScanShape_h

#include "despeckleEchoes.h"

namespace despeckle
{
/** Gives each scan a smooth outline. That is the convex hull of its echoes, which holds its lumens and shadows, without
 * the concavities that have a sharp edge, such as the face of a curved probe or a panel. */
BitImage
ShapeScans(const BitImage & scan, const Echoes & echoes, const BitImage & annotation, const BitImage & coloured);
} // namespace despeckle

#endif
