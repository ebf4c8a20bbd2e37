#ifndef RandomScanner_h
#define RandomScanner_h

#include "Sampling.h"
#include "despeckleScanner.h"

namespace despeckle::training
{
/** `compounding` is the chance that it averages several looks. */
Scanner
RandomScanner(double compounding, Random & random);

/** Sets the beam and the size for a volume, and returns how far apart its voxels are. */
Vector
SweepVolume(Scanner & scanner, Random & random);
} // namespace despeckle::training

#endif
