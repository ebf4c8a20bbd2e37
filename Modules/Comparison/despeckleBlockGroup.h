#ifndef despeckleBlockGroup_h
#define despeckleBlockGroup_h

#include "despecklePlane.h"

namespace despeckle
{
/** SAR-BM3D's stack of similar blocks, and the two ways in which it is shrunk. */
class BlockGroup
{
public:
  static constexpr Coordinate Side = 8;
  static constexpr Coordinate Depth = 16;

  /** By block, row and column. */
  using Values = std::array<float, Depth * Side * Side>;

  /** The speckle's width at half height along x and y. 0 is white noise. */
  explicit BlockGroup(const std::array<double, 2> & speckleSize);

  /** LLMMSE on the bands of three undecimated Haar levels. Returns the weight of the estimate. */
  float
  ShrinkByWavelets(Values & noisy, float noiseVariance) const;

  /** Wiener's filter on cosines within the blocks and Haar across them, with a first estimate as the signal. */
  float
  ShrinkByEstimate(Values & noisy, Values & estimate, float noiseVariance) const;

private:
  /** An orthonormal transform along each axis, and the variance of unit speckle in each coefficient. */
  struct Basis
  {
    std::vector<float> within;
    std::vector<float> across;
    Values             noise;

    void
    Apply(Values & values, bool inverse) const;
  };

  Basis m_Hartley;
  Basis m_Cosine;
  /** An undecimated, periodic transform is a set of convolutions. These are their squared gains, in Hartley's basis. */
  std::vector<Values> m_Bands;
  std::vector<float>  m_BandNoise;
};
} // namespace despeckle

#endif
