#ifndef despeckleSteps_h
#define despeckleSteps_h

#include <atomic>
#include <thread>

namespace despeckle
{
/** How many steps of some work are done, for the items of a team that need them. */
class Steps
{
public:
  void
  Add()
  {
    ++m_Done;
  }

  /** Returns false if they will never be. */
  bool
  WaitFor(std::size_t count) const
  {
    while (m_Done < count && !m_HasFailed)
    {
      std::this_thread::yield();
    }
    return !m_HasFailed;
  }

  void
  Fail()
  {
    m_HasFailed = true;
  }

private:
  std::atomic<std::size_t> m_Done{};
  std::atomic<bool>        m_HasFailed{};
};
} // namespace despeckle

#endif
