#include "despeckleCrew.h"

#include "despeckleTeam.h"

#include <memory>
#include <thread>

namespace despeckle
{
struct Crew::Loop
{
  std::size_t              count;
  const Workers::Work &    work;
  std::atomic<std::size_t> next{};
  std::atomic<bool>        hasFailed{};
  std::exception_ptr       failure{};

  void
  Join()
  {
    for (std::size_t worker = next++; worker < count; worker = next++)
    {
      try
      {
        work(worker);
      }
      catch (...)
      {
        if (!hasFailed.exchange(true))
        {
          failure = std::current_exception();
        }
      }
    }
  }
};

void
Crew::RunLoop(std::size_t count, const Workers::Work & work)
{
  Loop loop{ count, work };
  // A loop within a loop gets no help.
  if (m_IsInLoop.exchange(true))
  {
    loop.Join();
  }
  else
  {
    // It waits only for helpers that have begun, so one that has no core holds nothing up.
    m_Loop = &loop;
    loop.Join();
    m_Loop = nullptr;
    while (m_Helping > 0)
    {
      std::this_thread::yield();
    }
    m_IsInLoop = false;
  }
  if (loop.failure)
  {
    std::rethrow_exception(loop.failure);
  }
}

void
Crew::StandBy()
{
  for (; !m_HasEnded; std::this_thread::yield())
  {
    if (m_Loop != nullptr)
    {
      ++m_Helping;
      if (Loop * loop = m_Loop)
      {
        loop->Join();
      }
      --m_Helping;
    }
  }
}

void
Crew::Run(Threads & threads, const std::function<void(const Workers &)> & lead)
{
  const std::size_t count = std::min<std::size_t>(threads.Count(), Team::MostWorkers);
  const Workers     workers{
    count, [this](std::size_t many, const Workers::Work & work) { RunLoop(many, work); }, {}, count > 1
  };
  m_HasEnded = false;
  threads.ForEach(count, [&](std::size_t member, std::size_t) {
    if (member > 0)
    {
      StandBy();
      return;
    }
    const auto                                 end = [](Crew * crew) { crew->m_HasEnded = true; };
    const std::unique_ptr<Crew, decltype(end)> ending(this, end);
    lead(workers);
  });
}
} // namespace despeckle
