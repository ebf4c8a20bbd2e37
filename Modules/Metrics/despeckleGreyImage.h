#ifndef despeckleGreyImage_h
#define despeckleGreyImage_h

#include "despecklePlane.h"

#include <cmath>

namespace despeckle
{
/** Packed levels of a picture, a clip or a volume. It has none where an optional image is left out. */
struct GreyImage
{
  Index              size{};
  std::vector<float> levels;

  explicit operator bool() const { return !levels.empty(); }

  Box
  Bounds() const
  {
    return { {}, size };
  }

  float
  At(const Index & at) const
  {
    return levels[Bounds().Offset(at[0], at[1], at[2])];
  }

  /** A box of it, mirrored beyond its edges, with NaN for what is not finite. */
  Plane
  Read(const Box & box, Workspace & workspace) const;

  /** A box of it after a Gaussian along the first two axes. */
  Plane
  Smoothed(const Box & box, double deviation, Workspace & workspace) const;
};

/** From the lowest finite level to the highest; 1 for a flat image. */
double
RangeOf(const GreyImage & image);

/** Whether an optional mask admits a pixel. One slice of mask serves every slice. */
inline bool
Admits(const GreyImage & mask, const Index & at)
{
  return !mask || mask.At({ at[0], at[1], std::min(at[2], mask.size[2] - 1) }) != 0;
}

/** Running means, variances and the covariance of pairs. It passes over pairs that are not finite. */
class PairStatistics
{
public:
  void
  Add(double first, double second);

  double
  Count() const
  {
    return m_Count;
  }
  double
  Mean(unsigned which) const
  {
    return m_Count > 0 ? m_Means[which] : NAN;
  }
  double
  Variance(unsigned which) const
  {
    return m_Squares[which] / m_Count;
  }
  double
  Covariance() const
  {
    return m_Products / m_Count;
  }

private:
  double                m_Count{};
  std::array<double, 2> m_Means{};
  std::array<double, 2> m_Squares{};
  double                m_Products{};
};
} // namespace despeckle

#endif
