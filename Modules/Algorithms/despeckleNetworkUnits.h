#ifndef despeckleNetworkUnits_h
#define despeckleNetworkUnits_h

#include "despeckleBandNoise.h"

#include <cstdint>

namespace despeckle
{
/** The units of the learned filter's networks. Coarse speckle is shrunk to the sizes that they know, so that a sample
 * is a block of pixels, and levels are counted in deviations of the speckle. */
class NetworkUnits
{
public:
  /** A network sees z-scores up to this. Anything beyond is no speckle, and passes it by. */
  static constexpr float LargestZScore = 8;

  /** `noiseScale` makes the speckle look that much stronger than it was measured. */
  NetworkUnits(const SpeckleModel & model,
               unsigned             dimensions,
               const Index &        block,
               const Index &        imageSize,
               double               noiseScale);

  const Index &
  Block() const
  {
    return m_Block;
  }
  float
  Deviation() const
  {
    return m_Deviation;
  }

  /** A sample's level from its three outputs, which lie `apart`: two offsets, and a gate, which is the share of its own
   * z-score that it keeps. One offset would be too coarse for plain tissue or too short for an edge. */
  float
  LevelOf(const std::uint8_t * outputs, Coordinate apart, float mean, float zScore) const
  {
    const float offset = static_cast<float>(outputs[0] + outputs[apart] - 256) / 32;
    const float gate = static_cast<float>(std::clamp(outputs[2 * apart] - 128, 0, 64)) / 64;
    const float seen = std::min(LargestZScore, std::max(-LargestZScore, zScore));
    return mean + m_Deviation * (offset + gate * seen + (zScore - seen));
  }

protected:
  /** The part above zero. */
  static std::uint8_t
  InputByte(float zScore)
  {
    return static_cast<std::uint8_t>(std::min(255.0F, std::max(0.0F, 256 / LargestZScore * zScore + 0.5F)));
  }

  float
  TypicalLevel() const
  {
    return m_TypicalLevel;
  }
  std::uint8_t
  SpeckleSizeByte(unsigned axis) const
  {
    return m_SpeckleSizes[axis];
  }

  /** Turns the level at each place of 2 x 2 (x 2) samples into the speckle's deviation there, over Deviation(). */
  void
  FindNoise(const Plane & places, Workspace & workspace) const;

private:
  Index                       m_Block;
  float                       m_TypicalLevel;
  float                       m_Deviation;
  std::array<std::uint8_t, 3> m_SpeckleSizes{};
  ZoneField                   m_ByPosition;
  GreyTable                   m_ByGrey;
};
} // namespace despeckle

#endif
