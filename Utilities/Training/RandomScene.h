#ifndef RandomScene_h
#define RandomScene_h

#include "despeckleScanner.h"

namespace despeckle::training
{
struct Tissue
{
  Scene scattering;
  Scene reflections;
};

/** Layers, organs, textures, lesions, shadows, foci and thin walls, sized for this scanner.
 * With `anatomy`, the grey levels of a real scan without its speckle, a few of those are painted over that. */
Tissue
RandomScene(const Scanner & scanner, const GreyImage * anatomy, Random & random);
} // namespace despeckle::training

#endif
