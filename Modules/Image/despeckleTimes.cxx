#include "despeckleTimes.h"

#include <algorithm>
#include <cmath>

namespace despeckle
{
namespace
{
/** So that three steps of 0.0333 are written as 0.0999. */
double
ToNanoseconds(double seconds)
{
  return std::round(1e9 * seconds) / 1e9;
}
} // namespace

Times::Times(std::vector<double> seconds)
{
  if (seconds.size() > 1 && seconds.back() > seconds.front() &&
      std::all_of(seconds.begin(), seconds.end(), [](double time) { return std::abs(time) < 1e12; }))
  {
    m_Seconds = std::move(seconds);
    std::transform(m_Seconds.begin(), m_Seconds.end(), m_Seconds.begin(), ToNanoseconds);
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
  return m_Seconds.empty() ? 0
                           : ToNanoseconds((m_Seconds.back() - First()) / static_cast<double>(m_Seconds.size() - 1));
}

bool
Times::IsPossibleStep(double seconds)
{
  return seconds >= 1e-3 && seconds <= 60;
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
