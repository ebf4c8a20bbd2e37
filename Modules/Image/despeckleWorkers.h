#ifndef despeckleWorkers_h
#define despeckleWorkers_h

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
};
} // namespace despeckle

#endif
