#ifndef despeckleMagnitudes_h
#define despeckleMagnitudes_h

#include <cstdint>
#include <vector>

namespace despeckle
{
/** The median of |x| over the deviation of x, for a Gaussian x. */
constexpr double MedianPerDeviation = 0.6745;

/** The distribution of a band's magnitudes, in bins 0.3% wide, so that an image of any size takes the same memory. */
class Magnitudes
{
public:
  void
  Add(float value);

  double
  Count() const
  {
    return m_Count;
  }
  double
  MeanSquare() const
  {
    return m_Count > 0 ? m_Squares / m_Count : 0;
  }
  double
  Median() const;

  /** The soft threshold, up to `largest`, that minimises Stein's unbiased estimate of the risk under noise of this
   * deviation. */
  double
  SureThreshold(double deviation, double largest) const;

private:
  struct Bin
  {
    double count;
    double sum;
  };

  /** By the float's exponent. An octave gets its bins when it is first used. */
  std::vector<std::vector<Bin>> m_Octaves{ 256 };
  double                        m_Count{};
  double                        m_Squares{};
};
} // namespace despeckle

#endif
