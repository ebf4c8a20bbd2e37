#include "despeckleRadioFrequency.h"

#include "despeckleRandom.h"

namespace despeckle
{
void
LineCorrelation::Add(const PixelSpan & slice, unsigned axis, double offset)
{
  constexpr Coordinate              lineStep = 8;
  const unsigned                    across = 1 - axis;
  std::vector<std::complex<double>> line(slice.box.Size(axis));
  PixelBuffer                       room;
  m_IsComplex = slice.channels == 2;
  for (Index start = slice.box.lower; start[across] < slice.box.upper[across]; start[across] += lineStep)
  {
    const Box box = slice.box.WithAxisOf(BoxAt(start), across);
    CopyPixels(slice, room.Reset(box, SampleType::Float64, slice.channels), box);
    const auto * values = room.Span().At<double>(start);
    for (std::complex<double> & sample : line)
    {
      // Roots keep the strong echoes near the probe from outweighing the rest.
      sample = { values[0] - offset, m_IsComplex ? values[1] : 0 };
      sample = std::isnormal(std::norm(sample)) ? sample / std::sqrt(std::sqrt(std::norm(sample))) : 0;
      values += slice.channels;
    }
    for (std::size_t lag = 0; lag < std::min(m_Products.size(), line.size()); ++lag)
    {
      double real = 0;
      double imaginary = 0;
      for (std::size_t k = lag; k < line.size(); ++k)
      {
        real += line[k].real() * line[k - lag].real() + line[k].imag() * line[k - lag].imag();
        imaginary += line[k].imag() * line[k - lag].real() - line[k].real() * line[k - lag].imag();
      }
      m_Products[lag] += std::complex(real, imaginary);
    }
  }
}

double
LineCorrelation::Lowest() const
{
  constexpr std::size_t longestHalfPeriod = 16;
  double                lowest = 0;
  for (std::size_t lag = 1; lag <= longestHalfPeriod && m_Products[0].real() > 0; ++lag)
  {
    lowest = std::min(lowest, m_Products[lag].real() / m_Products[0].real());
  }
  return lowest;
}

bool
LineCorrelation::IsIncoherent() const
{
  constexpr std::size_t longestPulse = 24;
  return std::abs(m_Products[longestPulse]) < 0.3 * m_Products[0].real();
}

LineSpectrum
LineCorrelation::Spectrum() const
{
  // A real signal's spectrum is its own mirror image, so half of it tells all.
  constexpr int       steps = 500;
  std::vector<double> powers(m_IsComplex ? steps : steps / 2);
  // That of I and Q wraps around, so it is cut opposite its middle.
  const double first = m_IsComplex ? std::arg(m_Products[1]) / (2 * Pi) - 0.5 : 0;
  const auto   frequencyOf = [&](std::size_t k) { return first + (static_cast<double>(k) + 1) / steps; };
  for (std::size_t k = 0; k < powers.size(); ++k)
  {
    for (std::size_t lag = 0; lag < m_Products.size(); ++lag)
    {
      const auto shift = static_cast<double>(lag);
      powers[k] += (m_Products[lag] * std::polar(1.0, -2 * Pi * frequencyOf(k) * shift)).real() *
                   (lag == 0 ? 1 : 1 + std::cos(Pi * shift / m_Products.size()));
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
LooksLikeRawEchoes(const PixelSpan & slice)
{
  const std::vector<float> values = ToFloats(slice);
  const auto           negatives = std::count_if(values.begin(), values.end(), [](float value) { return value < 0; });
  constexpr Coordinate shortestLine = 128;
  // Beside an alpha that is never negative, only a quarter of the values would be.
  const bool swings = negatives * (slice.channels == 2 ? 3 : 10) > static_cast<Coordinate>(values.size());
  for (unsigned axis = 0; axis < 2 && swings; ++axis)
  {
    LineCorrelation correlation;
    correlation.Add(slice, axis);
    if (slice.box.Size(axis) >= shortestLine &&
        (slice.channels == 2 ? correlation.IsIncoherent() : correlation.IsWave()))
    {
      return true;
    }
  }
  return false;
}
} // namespace despeckle
