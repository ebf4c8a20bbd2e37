#include "despeckleLinkTally.h"

#include <utility>

namespace despeckle::link
{
namespace
{
std::string
Counted(std::size_t count, const std::string & thing)
{
  return std::to_string(count) + " " + thing + (count == 1 ? "" : "s");
}
} // namespace

void
Tally::AddFrame(Clock::duration delay)
{
  ++m_Frames;
  ++m_RecentFrames;
  m_RecentDelays += delay;
}

std::string
Tally::Losses() const
{
  const std::size_t others = dropped.others + droppedForViewers.others;
  return std::to_string(dropped.frames) + " dropped" +
         (droppedForViewers.frames > 0 ? ", " + std::to_string(droppedForViewers.frames) + " missed by slow viewers"
                                       : "") +
         (others > 0 ? ", " + Counted(others, "other message") + " lost" : "");
}

std::string
Tally::Status(std::size_t viewers)
{
  using Seconds = std::chrono::duration<double>;
  const Seconds span = Clock::now() - std::exchange(m_Since, Clock::now());
  const Seconds delays = std::exchange(m_RecentDelays, {});
  const auto    frames = static_cast<double>(std::exchange(m_RecentFrames, 0));
  std::string   line = frames > 0 ? std::to_string(std::lround(frames / span.count())) + " frames/s, delay " +
                                    std::to_string(std::lround(1000 * delays.count() / frames)) + " ms"
                                  : "no frames";
  line += ", " + Losses() + ", " + Counted(viewers, "viewer");
  for (const std::string & note : notes)
  {
    line += "; " + note;
  }
  return line;
}

std::string
Tally::Total() const
{
  return Counted(m_Frames, "frame") + " sent, " + Losses();
}
} // namespace despeckle::link
