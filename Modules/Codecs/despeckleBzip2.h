#ifndef despeckleBzip2_h
#define despeckleBzip2_h

#include "despeckleByteRange.h"

namespace despeckle
{
/** Into memory, and no further than `most` bytes. Throws std::runtime_error for damage, and in a build for 3D Slicer
 * alone, which has no library for it. */
ByteRange
Bunzipped(const ByteRange & packed, std::uint64_t most);
} // namespace despeckle

#endif
