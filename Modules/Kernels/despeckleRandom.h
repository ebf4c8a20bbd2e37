#ifndef despeckleRandom_h
#define despeckleRandom_h

#include <cmath>
#include <cstdint>
#include <random>

namespace despeckle
{
constexpr double Pi = 3.14159265358979323846;

/** Seeded random numbers. The standard's distributions differ between libraries, and these do not. */
class Random
{
public:
  explicit Random(std::uint64_t seed)
    : m_Engine(seed)
  {}

  /** From `lowest` up to, but without, `highest`. */
  double
  Uniform(double lowest = 0, double highest = 1)
  {
    return lowest + (highest - lowest) * static_cast<double>(m_Engine() >> 11U) * 0x1p-53;
  }

  double
  LogUniform(double lowest, double highest)
  {
    return std::exp(Uniform(std::log(lowest), std::log(highest)));
  }

  /** From `lowest` to `highest`, both included. */
  int
  Integer(int lowest, int highest)
  {
    return static_cast<int>(std::floor(Uniform(lowest, highest + 1)));
  }

  bool
  Chance(double probability)
  {
    return Uniform() < probability;
  }

  /** Marsaglia's polar method, which makes two at a time. */
  double
  Normal()
  {
    m_HasSpare = !m_HasSpare;
    if (!m_HasSpare)
    {
      return m_Spare;
    }
    for (;;)
    {
      const double x = Uniform(-1, 1);
      const double y = Uniform(-1, 1);
      const double square = x * x + y * y;
      if (square > 0 && square < 1)
      {
        const double scale = std::sqrt(-2 * std::log(square) / square);
        m_Spare = y * scale;
        return x * scale;
      }
    }
  }

private:
  std::mt19937_64 m_Engine;
  double          m_Spare{};
  bool            m_HasSpare{};
};
} // namespace despeckle

#endif
