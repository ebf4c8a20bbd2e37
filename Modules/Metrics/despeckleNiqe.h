// SPDX-License-Identifier: Apache-2.0
#ifndef despeckleNiqe_h
#define despeckleNiqe_h

#include "DespeckleExport.h"
#include "despeckleGreyImage.h"

#include <iosfwd>

namespace despeckle
{
/** The statistics of pictures that a user holds to be good, for NIQE (Mittal, Soundararajan and Bovik, 2013). */
class Despeckle_EXPORT NiqeModel
{
public:
  static constexpr std::size_t FeatureCount = 36;
  static constexpr Coordinate  PatchSide = 48;

  /** Learns from each patch that lies in the mask and is not flat. `peak` is the level of white. */
  void
  Add(const GreyImage & image, const GreyImage & mask, double peak);

  std::size_t
  PatchCount() const
  {
    return m_Count;
  }

  /** Lower is closer. It is NaN unless both have two patches. */
  double
  DistanceTo(const NiqeModel & other) const;

  void
  Save(std::ostream & stream) const;

  /** Throws std::invalid_argument, naming the line and the cause. */
  static NiqeModel
  Load(std::istream & stream);

private:
  using Features = std::array<double, FeatureCount>;

  std::size_t m_Count{};
  Features    m_Mean{};
  /** The covariance, times one less than the count. */
  std::array<Features, FeatureCount> m_Scatter{};
};
} // namespace despeckle

#endif
