#ifndef despeckleGreyStatistics_h
#define despeckleGreyStatistics_h

#include "despeckleGreyImage.h"
#include "despecklePlane.h"

#include <cmath>

namespace despeckle
{
/** A box of an image, mirrored beyond its edges, with NaN for what is not finite. */
Plane
ReadMirrored(const GreyImage & image, const Box & box, Workspace & workspace);

/** A box of it after a Gaussian along the first two axes. */
Plane
ReadSmoothed(const GreyImage & image, const Box & box, double deviation, Workspace & workspace);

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
