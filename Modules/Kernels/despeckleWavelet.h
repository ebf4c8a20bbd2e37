#ifndef despeckleWavelet_h
#define despeckleWavelet_h

#include "despeckleLinear.h"

#include <string>

namespace despeckle
{
/** An orthogonal wavelet. Its filters are scaled so that the low band keeps the picture's grey levels. */
class Wavelet
{
public:
  /** Takes one of Names(), and throws std::invalid_argument for any other. */
  explicit Wavelet(const std::string & name);

  /** "haar", "db2" to "db10", "sym2" to "sym10" and "coif1" to "coif5". */
  static std::vector<std::string>
  Names();

  Coordinate
  Length() const
  {
    return static_cast<Coordinate>(m_Low.size());
  }

  /** Where the first tap lies from the coefficient's own position. */
  Coordinate
  First() const
  {
    return 1 - Length() / 2;
  }

  const std::vector<float> &
  Weights(bool high) const
  {
    return high ? m_High : m_Low;
  }

  /** The one filter that takes a picture to a band of `level`, counted from 1, without decimation. */
  Taps
  Equivalent(unsigned level, bool high) const;

private:
  std::vector<float> m_Low;
  std::vector<float> m_High;
};

/** A band's number has bit `axis` set where it is high-pass. Band 0 is the approximation. */
constexpr unsigned
BandCount(unsigned dimensions)
{
  return 1U << dimensions;
}

constexpr bool
IsHighPass(unsigned band, unsigned axis)
{
  return ((band >> axis) & 1U) != 0;
}

/** How far apart the taps of `level` lie in an undecimated transform. */
constexpr Coordinate
StepOf(unsigned level)
{
  return Coordinate{ 1 } << (level - 1);
}

/** An orthonormal transform's variances are this many times ours. */
constexpr double
OrthonormalGain(unsigned level, unsigned dimensions)
{
  return static_cast<double>(Coordinate{ 1 } << (level * dimensions));
}
} // namespace despeckle

#endif
