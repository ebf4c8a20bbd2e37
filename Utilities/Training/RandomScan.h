#ifndef RandomScan_h
#define RandomScan_h

#include "despeckleScanner.h"

namespace despeckle::training
{
/** A random scene through a random scanner and its processing. A few have white noise, or none, in place of speckle. */
Scan
RandomScan(Random & random);
} // namespace despeckle::training

#endif
