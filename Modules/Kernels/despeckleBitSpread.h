#ifndef despeckleBitSpread_h
#define despeckleBitSpread_h

#include "despeckleBox.h"

#include <cstdint>

// The steps of a BitImage's dilation. The result must not overlap the source.
namespace despeckle
{
/** Joins each bit with those `step` bits away, for steps from 1 to 63. It reads one word beyond each end. */
void
SpreadBits(const std::uint64_t * source, Coordinate count, int step, std::uint64_t * result);

/** Joins each word with those `step` words away, where there are any. */
void
SpreadWords(const std::uint64_t * source, Coordinate count, Coordinate step, std::uint64_t * result);
} // namespace despeckle

#endif
