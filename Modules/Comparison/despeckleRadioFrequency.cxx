#include "despeckleRadioFrequency.h"

#include "despeckleRandom.h"

#include <numeric>

namespace despeckle
{
void
LineCorrelation::Add(const Plane & values, unsigned axis)
{
  constexpr Coordinate lineStep = 8;
  const unsigned       across = 1 - axis;
  const Coordinate     stride = axis == 0 ? 1 : values.rowStride;
  std::vector<double>  line(values.box.Size(axis));
  for (Index start = values.box.lower; start[across] < values.box.upper[across]; start[across] += lineStep)
  {
    // Roots keep the strong echoes near the probe from outweighing the rest.
    for (Coordinate k = 0; k < values.box.Size(axis); ++k)
    {
      const float value = values.At(start)[k * stride];
      line[k] = std::isnan(value) ? 0 : std::copysign(std::sqrt(std::abs(value)), value);
    }
    for (std::size_t lag = 0; lag < std::min(m_Products.size(), line.size()); ++lag)
    {
      m_Products[lag] += std::inner_product(line.data() + lag, line.data() + line.size(), line.data(), 0.0);
    }
  }
}

double
LineCorrelation::Lowest() const
{
  constexpr Coordinate longestHalfPeriod = 16;
  return m_Products[0] > 0
           ? *std::min_element(m_Products.begin(), m_Products.begin() + longestHalfPeriod + 1) / m_Products[0]
           : 0;
}

LineSpectrum
LineCorrelation::Spectrum() const
{
  std::array<double, 250> powers{};
  const auto frequencyOf = [&](std::size_t k) { return (static_cast<double>(k) + 1) / (2.0 * powers.size()); };
  for (std::size_t k = 0; k < powers.size(); ++k)
  {
    for (std::size_t lag = 0; lag < m_Products.size(); ++lag)
    {
      const auto shift = static_cast<double>(lag);
      powers[k] += m_Products[lag] * (lag == 0 ? 1 : 1 + std::cos(Pi * shift / m_Products.size())) *
                   std::cos(2 * Pi * frequencyOf(k) * shift);
    }
  }
  const double          floor = *std::max_element(powers.begin(), powers.end()) / 10;
  std::array<double, 3> moments{};
  for (std::size_t k = 0; k < powers.size(); ++k)
  {
    for (std::size_t order = 0; order < 3 && powers[k] > floor; ++order)
    {
      moments[order] += powers[k] * std::pow(frequencyOf(k), order);
    }
  }
  if (moments[0] <= 0)
  {
    return { 0.25, 0 };
  }
  const double centre = moments[1] / moments[0];
  return { centre, std::sqrt(std::max(moments[2] / moments[0] - centre * centre, 0.0)) };
}

bool
LooksLikeRadioFrequency(const Masked & input, const Box & slice)
{
  Workspace   workspace;
  const Plane values = workspace.NewPlane(slice);
  Coordinate  negatives = 0;
  for (const Index row : Rows(slice))
  {
    float * first = values.At(row);
    input.Read(row, slice.Size(0), first);
    negatives += std::count_if(first, first + slice.Size(0), [](float value) { return value < 0; });
  }
  constexpr Coordinate shortestLine = 128;
  for (unsigned axis = 0; axis < 2 && negatives * 10 > slice.Count(); ++axis)
  {
    LineCorrelation correlation;
    correlation.Add(values, axis);
    if (slice.Size(axis) >= shortestLine && correlation.IsWave())
    {
      return true;
    }
  }
  return false;
}
} // namespace despeckle
