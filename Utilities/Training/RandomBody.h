#ifndef RandomBody_h
#define RandomBody_h

#include "Sampling.h"
#include "despeckleScanner.h"

namespace despeckle::training
{
struct Organs
{
  Body scattering;
  Body reflections;
};

/** Three axes at right angles: those of the grid, turned by up to so many radians about each. */
std::array<Vector, 3>
RandomAxes(double most, Random & random);

/** Layers, organs, textures, lesions, vessels, bones, needles and foci, for a scanner whose voxels lie `steps` apart.
 * `anatomy`, the grey levels of a real scan without its speckle, is drawn out into a volume under a few of those. */
Organs
RandomBody(const Scanner & scanner, const Vector & steps, const GreyImage * anatomy, Random & random);

inline double
Dot(const Vector & a, const Vector & b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
} // namespace despeckle::training

#endif
