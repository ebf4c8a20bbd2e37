#ifndef RandomScan_h
#define RandomScan_h

#include "despeckleScanner.h"

namespace despeckle::training
{
/** A random scene through a random scanner and its processing. Some have little speckle or none, or white noise.
 * A share of the scenes is made from `anatomies`, if there are any. */
Scan
RandomScan(Random & random, const std::vector<GreyImage> & anatomies);

struct Volume
{
  Scan scan;
  /** What its header says: the truth, or now and then nothing. */
  std::array<double, 3> spacing{ 1, 1, 1 };
};

/** The same in 3D. Its slices may be far apart, or it may have been resampled at a slant to the beam. */
Volume
RandomVolume(Random & random, const std::vector<GreyImage> & anatomies);
} // namespace despeckle::training

#endif
