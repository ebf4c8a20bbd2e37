#ifndef despeckleStackRun_h
#define despeckleStackRun_h

#include "despeckleStackFilter.h"
#include "despeckleThreads.h"

namespace despeckle
{
/** Takes a stack's filtered slices in order. */
struct SliceSink
{
  /** Optional. Runs on any thread before `write`, and may replace the slices with their encoded form. */
  std::function<void(std::vector<std::uint8_t> & slices)>                                         encode;
  std::function<void(Coordinate first, Coordinate end, const std::vector<std::uint8_t> & slices)> write;
};

/** Told, on any thread, each share of the work that is done. It may throw to stop the work. */
using Progress = std::function<void(double share)>;

/** Filters a clip frame by frame, several at once, and a volume in so many slabs. 0 slabs keeps memory near 400 MB. */
void
RunStack(const StackFilter & filter,
         const SliceSink &   sink,
         Threads &           threads,
         unsigned            slabs = 0,
         const Progress &    progress = {});

/** Reads slices that lie in memory. */
SliceReader
ReaderOf(const void * slices, Coordinate sliceBytes);

/** Writes slices to memory. */
SliceSink
SinkOf(void * slices, Coordinate sliceBytes);
} // namespace despeckle

#endif
