#ifndef despeckleLinkQueue_h
#define despeckleLinkQueue_h

#include "despeckleLinkMessage.h"

#include <chrono>
#include <deque>

namespace despeckle::link
{
using Clock = std::chrono::steady_clock;

constexpr std::size_t MostDevices = 8;

/** Messages that wait for something slower than their sender. Neither their number nor their age builds up.
 *
 * A frame takes the place of its device's last, so no pose gets ahead of it. The poses of a frame that was dropped go
 * too, once there are newer ones. All else is kept, up to a limit. */
class Queue
{
public:
  struct Entry
  {
    SharedMessage     message;
    Clock::time_point arrival;
    bool              hasLostFrame{};
  };

  struct Dropped
  {
    std::size_t frames{};
    /** Past the limit. */
    std::size_t others{};
  };

  void
  Add(Entry entry, Dropped & dropped);

  const std::deque<Entry> &
  Entries() const
  {
    return m_Entries;
  }

  Entry
  TakeFirst();

  /** In their order. */
  std::vector<Entry>
  Take(const std::function<bool(const Entry &)> & isWanted);

private:
  void
  DropOutdatedPoses(bool all);
  void
  KeepWithinLimits(Dropped & dropped);

  std::deque<Entry> m_Entries;
};

/** Holds a source's other messages back until the frame that has their time is filtered, whichever comes first. */
class Backlog
{
public:
  void
  Add(Queue::Entry entry, Queue::Dropped & dropped);

  /** The newest frame of each device, or none while those before are not finished. */
  std::vector<Queue::Entry>
  StartFrames();

  void
  FinishFrames();

  /** The messages that may now follow the finished frames, and those that no frame is to be expected for. */
  std::vector<Queue::Entry>
  TakeDue(Clock::time_point now);

private:
  bool
  IsWaitingForFrame(std::uint64_t time) const;

  struct Frames
  {
    std::uint64_t     time{};
    Clock::time_point arrival;
  };

  Queue                 m_Queue;
  std::optional<Frames> m_Started;
  std::optional<Frames> m_Finished;
  bool                  m_HasJustFinished{};
};
} // namespace despeckle::link

#endif
