#ifndef despeckleWorkers_h
#define despeckleWorkers_h

#include "despeckleBox.h"

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <functional>

namespace despeckle
{
/** How a caller lends its threads. */
struct Workers
{
  using Work = std::function<void(std::size_t worker)>;

  std::size_t count{ 1 };
  /** Runs `work(0)` to `work(count - 1)` side by side, and waits for them. Not needed for one worker. */
  std::function<void(std::size_t count, const Work & work)> run;
  /** Told, on any thread, each share of the region that is done. Returns false to stop. */
  std::function<bool(float share)> report;
  /** Their threads are awake, so even a loop of microseconds gains. */
  bool areStandingBy{};

  /** Starts no more workers than there are items for them to share. */
  void
  Share(std::size_t items, const Work & work) const
  {
    if (std::min(count, items) > 1)
    {
      run(std::min(count, items), work);
    }
    else
    {
      work(0);
    }
  }

  /** Each item goes to the next worker that is free. */
  void
  ForEach(std::size_t items, const std::function<void(std::size_t item, std::size_t worker)> & work) const
  {
    std::atomic<std::size_t> next{ 0 };
    Share(items, [&](std::size_t worker) {
      for (std::size_t item = next++; item < items; item = next++)
      {
        work(item, worker);
      }
    });
  }

  /** Cuts a box into as many runs of whole rows as there are workers. Those that would be empty are left out. */
  void
  ForEachShare(const Box & box, const std::function<void(const Box & share, std::size_t worker)> & work) const
  {
    ForEach(count, [&](std::size_t number, std::size_t worker) {
      const auto rowAt = [&](std::size_t k) {
        return box.lower[1] + box.Size(1) * static_cast<Coordinate>(k) / static_cast<Coordinate>(count);
      };
      Box share = box;
      share.lower[1] = rowAt(number);
      share.upper[1] = rowAt(number + 1);
      if (!share.Empty())
      {
        work(share, worker);
      }
    });
  }
};
} // namespace despeckle

#endif
