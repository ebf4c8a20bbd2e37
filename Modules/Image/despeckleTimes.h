// SPDX-License-Identifier: Apache-2.0
#ifndef despeckleTimes_h
#define despeckleTimes_h

#include <cstddef>
#include <vector>

namespace despeckle
{
/** When each frame was taken, in seconds. */
class Times
{
public:
  /** The frames a second of a video whose source gives no times. */
  static constexpr int UsualRate = 25;

  Times() = default;
  /** They stay unknown unless there are several, and the last is after the first. */
  explicit Times(std::vector<double> seconds);

  static Times
  Even(std::ptrdiff_t frames, double step, double first = 0);

  explicit operator bool() const { return !m_Seconds.empty(); }

  const std::vector<double> &
  Seconds() const
  {
    return m_Seconds;
  }

  /** Each is 0 where the times are unknown. */
  double
  First() const;
  double
  MeanStep() const;

  /** No clinical scanner or player has over 1,000 frames a second, or under one a minute. */
  static bool
  IsPossibleStep(double seconds);

  /** Whether the first time and the mean step say all, apart from rounding. */
  bool
  AreEven() const;

private:
  std::vector<double> m_Seconds;
};
} // namespace despeckle

#endif
