#ifndef Field_h
#define Field_h

#include "despeckleRandom.h"

#include <array>

namespace despeckle::training
{
/** Smooth random values of deviation near 1: a lattice of them, turned and stretched, with a cubic spline through it.
 */
class Field
{
public:
  Field(double along, double across, double angle, Random & random)
    : m_Along(along)
    , m_Across(across)
    , m_Cosine(std::cos(angle))
    , m_Sine(std::sin(angle))
  {
    for (float & value : m_Lattice)
    {
      value = static_cast<float>(2.1 * random.Normal());
    }
  }

  Field(double size, Random & random)
    : Field(size, size, random.Uniform(0, Pi), random)
  {}

  double
  operator()(double x, double y) const
  {
    const double                u = (m_Cosine * x + m_Sine * y) / m_Along + 100 * Side;
    const double                v = (m_Cosine * y - m_Sine * x) / m_Across + 100 * Side;
    const auto                  column = static_cast<std::size_t>(u);
    const auto                  row = static_cast<std::size_t>(v);
    const std::array<double, 4> alongWeights = Spline(u - static_cast<double>(column));
    const std::array<double, 4> acrossWeights = Spline(v - static_cast<double>(row));
    double                      sum = 0;
    for (std::size_t k = 0; k < 16; ++k)
    {
      sum +=
        alongWeights[k % 4] * acrossWeights[k / 4] * m_Lattice[(row + k / 4) % Side * Side + (column + k % 4) % Side];
    }
    return sum;
  }

private:
  static constexpr std::size_t Side = 64;

  static std::array<double, 4>
  Spline(double t)
  {
    const double s = 1 - t;
    return { s * s * s / 6, 2.0 / 3 - t * t * (1 - t / 2), 2.0 / 3 - s * s * (1 - s / 2), t * t * t / 6 };
  }

  double                         m_Along;
  double                         m_Across;
  double                         m_Cosine;
  double                         m_Sine;
  std::array<float, Side * Side> m_Lattice{};
};
} // namespace despeckle::training

#endif
