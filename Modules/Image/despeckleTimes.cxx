#include "despeckleTimes.h"

#include <algorithm>
#include <cmath>

namespace despeckle
{
Times::Times(std::vector<double> seconds)
{
  if (seconds.size() > 1 && seconds.back() > seconds.front() &&
      std::all_of(seconds.begin(), seconds.end(), [](double time) { return std::abs(time) < 1e12; }))
  {
    m_Seconds = std::move(seconds);
  }
}

Times
Times::Even(std::ptrdiff_t frames, double step, double first)
{
  std::vector<double> seconds(frames);
  for (std::ptrdiff_t frame = 0; frame < frames; ++frame)
  {
    seconds[frame] = first + static_cast<double>(frame) * step;
  }
  return Times(std::move(seconds));
}

double
Times::First() const
{
  return m_Seconds.empty() ? 0 : m_Seconds.front();
}

double
Times::MeanStep() const
{
  // To the nanosecond, so that a step of 0.04 comes back as that.
  return m_Seconds.empty()
           ? 0
           : std::round(1e9 * (m_Seconds.back() - m_Seconds.front()) / static_cast<double>(m_Seconds.size() - 1)) / 1e9;
}

bool
Times::AreEven() const
{
  const double step = MeanStep();
  for (std::size_t frame = 0; frame < m_Seconds.size(); ++frame)
  {
    if (std::abs(m_Seconds[frame] - First() - static_cast<double>(frame) * step) > 0.01 * step)
    {
      return false;
    }
  }
  return true;
}
} // namespace despeckle
