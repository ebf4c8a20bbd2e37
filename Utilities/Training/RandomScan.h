#ifndef RandomScan_h
#define RandomScan_h

#include "despeckleScanner.h"

namespace despeckle::training
{
/** A random scene through a random scanner and its processing. A few have white noise, or none, in place of speckle.
 * A share of the scenes is made from `anatomies`, if there are any. */
Scan
RandomScan(Random & random, const std::vector<GreyImage> & anatomies = {});
} // namespace despeckle::training

#endif
