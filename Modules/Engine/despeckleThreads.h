#ifndef despeckleThreads_h
#define despeckleThreads_h

#include "despeckleWorkers.h"

#include <atomic>
#include <cstdint>

namespace despeckle
{
/** A number of threads that loops within loops share: files first, then a clip's frames, then a frame's tiles.
 * A thread that runs out of work frees its place, and the next loop with work left takes it. */
class Threads
{
public:
  /** 0 is one for each core that this process may use. */
  explicit Threads(unsigned count = 0);

  /** Uses a host's pool in place of threads of its own. Only one loop at a time is then spread. */
  explicit Threads(Workers pool);

  bool
  Nests() const
  {
    return !m_Pool;
  }

  unsigned
  Count() const
  {
    return m_Count;
  }

  /** Calls `work(item, lane)` for each item, starting them in order. No two calls at once have the same lane, and lanes
   * are below Count() and `mostLanes`. After an exception no more items start, and the first is thrown when the rest
   * have ended. */
  void
  ForEach(std::size_t                                                     count,
          const std::function<void(std::size_t item, std::size_t lane)> & work,
          std::size_t                                                     mostLanes = SIZE_MAX);

  /** For a Tiler. */
  Workers
  AsWorkers();

private:
  bool
  TakePlace();

  unsigned               m_Count;
  std::atomic<int>       m_Free;
  decltype(Workers::run) m_Pool;
};

/** Told, on any thread, each share of the work that is done. It may throw to stop the work. */
using Progress = std::function<void(double share)>;
} // namespace despeckle

#endif
