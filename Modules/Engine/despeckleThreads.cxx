#include "despeckleThreads.h"

#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#ifdef __linux__
#include <sched.h>
#endif

namespace despeckle
{
namespace
{
unsigned
UsableCores()
{
#ifdef __linux__
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0)
  {
    return static_cast<unsigned>(CPU_COUNT(&cores));
  }
#endif
  return std::max(std::thread::hardware_concurrency(), 1U);
}
} // namespace

Threads::Threads(unsigned count)
  : m_Count(count > 0 ? count : UsableCores())
  , m_Free(static_cast<int>(m_Count) - 1)
{}

Threads::Threads(Workers pool)
  : m_Count(static_cast<unsigned>(std::max<std::size_t>(pool.count, 1)))
  , m_Free(static_cast<int>(m_Count) - 1)
  , m_Pool(std::move(pool.run))
{}

bool
Threads::TakePlace()
{
  int free = m_Free;
  while (free > 0 && !m_Free.compare_exchange_weak(free, free - 1))
  {}
  return free > 0;
}

void
Threads::ForEach(std::size_t count, const std::function<void(std::size_t, std::size_t)> & work, std::size_t mostLanes)
{
  const std::size_t        lanes = std::min<std::size_t>(m_Count, mostLanes);
  std::atomic<std::size_t> next{ 0 };
  std::mutex               mutex;
  std::exception_ptr       failure;
  const auto               doItem = [&](std::size_t item, std::size_t lane) {
    try
    {
      work(item, lane);
    }
    catch (...)
    {
      const std::lock_guard lock(mutex);
      failure = failure ? failure : std::current_exception();
      next = count;
    }
  };
  const auto doRest = [&](std::size_t lane) {
    for (std::size_t item = next++; item < count; item = next++)
    {
      doItem(item, lane);
    }
  };
  if (m_Pool && count > 1 && m_Free.exchange(0) > 0)
  {
    m_Pool(std::min(lanes, count), doRest);
    m_Free = static_cast<int>(m_Count) - 1;
  }
  else if (m_Pool)
  {
    doRest(0);
  }
  else
  {
    const auto help = [&](std::size_t lane) {
      doRest(lane);
      ++m_Free;
    };
    std::vector<std::thread> helpers;
    for (std::size_t item = next++; item < count; item = next++)
    {
      try
      {
        while (helpers.size() + 1 < std::min(lanes, count - item) && TakePlace())
        {
          helpers.emplace_back(help, helpers.size() + 1);
        }
      }
      catch (const std::system_error &)
      {
        // The system has no more threads to give. The place stays taken, and those that run do the work.
      }
      doItem(item, 0);
    }
    // Waiting needs no core.
    ++m_Free;
    for (std::thread & helper : helpers)
    {
      helper.join();
    }
    --m_Free;
  }
  if (failure)
  {
    std::rethrow_exception(failure);
  }
}

Workers
Threads::AsWorkers()
{
  const auto run = [this](std::size_t count, const std::function<void(std::size_t)> & work) {
    ForEach(count, [&](std::size_t item, std::size_t) { work(item); });
  };
  return { static_cast<std::size_t>(std::max(m_Free.load(), 0)) + 1, run, {} };
}
} // namespace despeckle
