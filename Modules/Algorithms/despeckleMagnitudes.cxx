#include "despeckleMagnitudes.h"

#include <cmath>
#include <cstring>

namespace despeckle
{
void
Magnitudes::Add(float value)
{
  constexpr unsigned mantissaBits = 23;
  constexpr unsigned binBits = 8;
  const float        magnitude = std::abs(value);
  std::uint32_t      bits = 0;
  std::memcpy(&bits, &magnitude, sizeof bits);
  std::vector<Bin> & octave = m_Octaves[bits >> mantissaBits];
  if (octave.empty())
  {
    octave.resize(1U << binBits);
  }
  Bin & bin = octave[(bits >> (mantissaBits - binBits)) % (1U << binBits)];
  bin.count += 1;
  bin.sum += magnitude;
  m_Count += 1;
  m_Squares += static_cast<double>(magnitude) * magnitude;
}

double
Magnitudes::Median() const
{
  double below = 0;
  for (const std::vector<Bin> & octave : m_Octaves)
  {
    for (const Bin & bin : octave)
    {
      below += bin.count;
      if (2 * below >= m_Count)
      {
        return bin.sum / bin.count;
      }
    }
  }
  return 0;
}

double
Magnitudes::SureThreshold(double deviation, double largest) const
{
  // The risk, less a constant, is the sum of min(x, t)^2 less twice the variance for each x up to t.
  double best = 0;
  double lowestRisk = 0;
  double below = 0;
  double squaresBelow = 0;
  for (const std::vector<Bin> & octave : m_Octaves)
  {
    for (const Bin & bin : octave)
    {
      if (bin.count == 0)
      {
        continue;
      }
      const double threshold = bin.sum / bin.count;
      below += bin.count;
      squaresBelow += bin.sum * threshold;
      const double risk = squaresBelow + (m_Count - below) * threshold * threshold - 2 * deviation * deviation * below;
      if (risk < lowestRisk)
      {
        lowestRisk = risk;
        best = threshold;
      }
    }
  }
  return std::fmin(best, largest);
}
} // namespace despeckle
