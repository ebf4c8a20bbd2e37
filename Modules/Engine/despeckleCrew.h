#ifndef despeckleCrew_h
#define despeckleCrew_h

#include "despeckleThreads.h"

namespace despeckle
{
/** Threads that stay awake through one piece of work, for loops that are too short to start threads for. */
class Crew
{
public:
  /** `lead` runs the loops, through the workers that it is given. Those may be kept for later calls. */
  void
  Run(Threads & threads, const std::function<void(const Workers &)> & lead);

private:
  struct Loop;

  void
  RunLoop(std::size_t count, const Workers::Work & work);
  void
  StandBy();

  std::atomic<Loop *> m_Loop{};
  std::atomic<int>    m_Helping{};
  std::atomic<bool>   m_IsInLoop{};
  std::atomic<bool>   m_HasEnded{};
};
} // namespace despeckle

#endif
