#include "despeckleLinkQueue.h"

#include <algorithm>
#include <set>
#include <utility>

namespace despeckle::link
{
namespace
{
constexpr std::size_t MostMessages = 2000;
constexpr std::size_t MostOtherBytes = std::size_t{ 32 } << 20U;

/** A source that has sent no frame for so long has stopped sending them, as PLUS does while the probe is out of the
 * tracker's sight. */
constexpr std::chrono::milliseconds LongestFrameTime{ 1000 };
/** The messages of one time are sent together, so the last is no later than this. */
constexpr std::chrono::milliseconds LongestBurst{ 250 };

bool
IsFrame(const Queue::Entry & entry)
{
  return entry.message->IsFrame();
}
} // namespace

void
Queue::Add(Entry entry, Dropped & dropped)
{
  const auto older = std::find_if(m_Entries.begin(), m_Entries.end(), [&](const Entry & other) {
    return IsFrame(other) && other.message->Device() == entry.message->Device();
  });
  if (IsFrame(entry) && older != m_Entries.end())
  {
    for (Entry & other : m_Entries)
    {
      other.hasLostFrame = other.hasLostFrame || other.message->Time() == older->message->Time();
    }
    *older = std::move(entry);
    ++dropped.frames;
  }
  else
  {
    m_Entries.push_back(std::move(entry));
  }
  DropOutdatedPoses(m_Entries.size() > MostMessages / 4);
  KeepWithinLimits(dropped);
}

void
Queue::DropOutdatedPoses(bool all)
{
  std::set<std::pair<std::string_view, std::string_view>> newer;
  const auto                                              isOutdated = [&](const Entry & entry) {
    const Message & message = *entry.message;
    return message.IsPose() && !newer.emplace(message.Type(), message.Device()).second && (all || entry.hasLostFrame);
  };
  m_Entries.erase(m_Entries.begin(), std::remove_if(m_Entries.rbegin(), m_Entries.rend(), isOutdated).base());
}

void
Queue::KeepWithinLimits(Dropped & dropped)
{
  std::size_t frames = 0;
  std::size_t others = 0;
  std::size_t bytes = 0;
  const auto  isPastLimit = [&](const Entry & entry) {
    const bool isPast = IsFrame(entry) ? ++frames > MostDevices : ++others > MostMessages || bytes > MostOtherBytes;
    bytes += IsFrame(entry) ? 0 : entry.message->Bytes().size();
    (IsFrame(entry) ? dropped.frames : dropped.others) += isPast ? 1 : 0;
    return isPast;
  };
  m_Entries.erase(m_Entries.begin(), std::remove_if(m_Entries.rbegin(), m_Entries.rend(), isPastLimit).base());
}

Queue::Entry
Queue::TakeFirst()
{
  Entry first = std::move(m_Entries.front());
  m_Entries.pop_front();
  return first;
}

std::vector<Queue::Entry>
Queue::Take(const std::function<bool(const Entry &)> & isWanted)
{
  std::vector<Entry> taken;
  std::deque<Entry>  left;
  std::partition_copy(
    m_Entries.begin(), m_Entries.end(), std::back_inserter(taken), std::back_inserter(left), isWanted);
  m_Entries = std::move(left);
  return taken;
}

void
Backlog::Add(Queue::Entry entry, Queue::Dropped & dropped)
{
  m_Queue.Add(std::move(entry), dropped);
}

std::vector<Queue::Entry>
Backlog::StartFrames()
{
  std::vector<Queue::Entry> frames = m_Started ? std::vector<Queue::Entry>() : m_Queue.Take(IsFrame);
  for (const Queue::Entry & frame : frames)
  {
    const Frames before = m_Started.value_or(Frames());
    m_Started = { std::max(before.time, frame.message->Time()), std::max(before.arrival, frame.arrival) };
  }
  return frames;
}

void
Backlog::FinishFrames()
{
  m_Finished = std::exchange(m_Started, std::nullopt);
  m_HasJustFinished = true;
}

bool
Backlog::IsWaitingForFrame(std::uint64_t time) const
{
  const auto & entries = m_Queue.Entries();
  return (m_Started && m_Started->time == time) || std::any_of(entries.begin(), entries.end(), [&](const auto & entry) {
           return IsFrame(entry) && entry.message->Time() == time;
         });
}

std::vector<Queue::Entry>
Backlog::TakeDue(Clock::time_point now)
{
  const auto & entries = m_Queue.Entries();
  const bool   hasJustFinished = std::exchange(m_HasJustFinished, false);
  const bool   isIdle = !m_Started && std::none_of(entries.begin(), entries.end(), IsFrame);
  const bool   expectsFrames = !isIdle || (m_Finished && now - m_Finished->arrival < LongestFrameTime);
  const auto   isDue = [&](const Queue::Entry & entry) {
    const std::uint64_t time = entry.message->Time();
    if (!expectsFrames)
    {
      return time < entries.back().message->Time() || now - entry.arrival > LongestBurst;
    }
    if (!m_Finished)
    {
      return false;
    }
    // Frames that have overtaken it by so much go by another clock.
    const bool isOvertaken = m_Finished->arrival - entry.arrival > LongestFrameTime;
    const bool isShown = hasJustFinished ? time <= m_Finished->time : time == m_Finished->time;
    return isOvertaken || (isShown && (time == 0 || !IsWaitingForFrame(time)));
  };
  // What is older than a message that is due goes with it, so that each device's stay in order.
  std::optional<std::uint64_t> latest;
  for (const Queue::Entry & entry : entries)
  {
    latest = !IsFrame(entry) && isDue(entry) ? std::max(latest.value_or(0), entry.message->Time()) : latest;
  }
  if (!latest)
  {
    return {};
  }
  return m_Queue.Take([&](const Queue::Entry & entry) { return !IsFrame(entry) && entry.message->Time() <= *latest; });
}
} // namespace despeckle::link
