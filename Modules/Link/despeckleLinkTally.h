#ifndef despeckleLinkTally_h
#define despeckleLinkTally_h

#include "despeckleLinkQueue.h"

namespace despeckle::link
{
/** What a relay has done, for the person who watches it. */
class Tally
{
public:
  /** By the filter, or by the source. */
  Queue::Dropped dropped;
  Queue::Dropped droppedForViewers;
  /** Of the last frames. */
  std::vector<std::string> notes;

  /** The delay is from a frame's last byte to the time when its result is sent. */
  void
  AddFrame(Clock::duration delay);

  /** The rate and the delay are those since the last call. */
  std::string
  Status(std::size_t viewers);

  std::string
  Total() const;

private:
  std::string
  Losses() const;

  std::size_t       m_Frames{};
  std::size_t       m_RecentFrames{};
  Clock::duration   m_RecentDelays{};
  Clock::time_point m_Since{ Clock::now() };
};
} // namespace despeckle::link

#endif
