#ifndef RandomScene_h
#define RandomScene_h

#include "despeckleScanner.h"

namespace despeckle::training
{
/** Tissue of many kinds, from none at all to crowded. `scale` stretches every length. */
Scene
RandomScene(Coordinate width, Coordinate height, double scale, Random & random);
} // namespace despeckle::training

#endif
