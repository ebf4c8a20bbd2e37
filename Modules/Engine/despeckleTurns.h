#ifndef despeckleTurns_h
#define despeckleTurns_h

#include <condition_variable>
#include <functional>
#include <map>
#include <mutex>

namespace despeckle
{
/** Has the steps of several threads taken one at a time, in the order of their numbers, which count from 0. Once one
 * thread has failed, nobody waits or steps. */
class Turns
{
public:
  using Step = std::function<void()>;

  /** Does not wait: a step that comes early is taken by the thread that takes the one before. */
  void
  Leave(std::size_t number, Step step)
  {
    std::unique_lock lock(m_Mutex);
    m_Left.emplace(number, std::move(step));
    // A step leaves the map before it is taken, and its number stays the next meanwhile, so no other thread starts one.
    while (const auto next = m_Failed ? Steps::node_type() : m_Left.extract(m_Next))
    {
      lock.unlock();
      next.mapped()();
      lock.lock();
      ++m_Next;
      m_Changed.notify_all();
    }
  }

  /** Waits until so many steps have been taken. Returns false after a failure. */
  bool
  Await(std::size_t count)
  {
    std::unique_lock lock(m_Mutex);
    m_Changed.wait(lock, [&] { return m_Failed || m_Next >= count; });
    return !m_Failed;
  }

  /** Waits for the step's turn. Returns false if it was not taken. */
  bool
  Take(std::size_t number, Step step)
  {
    if (Await(number))
    {
      Leave(number, std::move(step));
    }
    return Await(number + 1);
  }

  void
  Fail()
  {
    const std::lock_guard lock(m_Mutex);
    m_Failed = true;
    m_Changed.notify_all();
  }

private:
  using Steps = std::map<std::size_t, Step>;

  std::mutex              m_Mutex;
  std::condition_variable m_Changed;
  Steps                   m_Left;
  std::size_t             m_Next{};
  bool                    m_Failed{};
};
} // namespace despeckle

#endif
