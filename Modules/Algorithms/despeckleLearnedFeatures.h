#ifndef despeckleLearnedFeatures_h
#define despeckleLearnedFeatures_h

#include "despeckleBandNoise.h"
#include "despeckleByteLayers.h"

namespace despeckle
{
/** What the network sees of a picture, in training and in use alike.
 *
 * Coarse speckle is first shrunk to the sizes that the network knows, and levels are counted in deviations of the
 * speckle. The network gets each pixel's height above the local mean, and returns the truth's. */
class LearnedFeatures
{
public:
  /** The inputs of each square of 2 x 2 samples. Seven values come as two bytes each, first all their parts above zero
   * and then those below, so that zeros beyond the picture say nothing. They are the four heights, the local mean's
   * height above a wider one, its level, and the local noise. Each half ends with the grain along one axis. */
  static constexpr Coordinate Channels = 16;

  /** The network sees heights up to this. Anything beyond is no speckle, and passes it by. */
  static constexpr float TallestHeight = 8;

  struct Planes
  {
    /** The pixels after Shrink(). */
    Plane samples;
    Plane mean;
    /** Not yet cut at TallestHeight. */
    Plane heights;
  };

  /** The pixels in one of the network's samples. Training shrinks long speckle less, so that use keeps clear of the
   * edge of what the network knows. There it takes smooth speckle for a picture that has none. */
  static Index
  BlockForUse(const SpeckleModel & model);
  static Index
  BlockForTraining(const SpeckleModel & model);

  /** `noiseScale` makes the speckle look that much stronger than it was measured. */
  LearnedFeatures(const SpeckleModel & model, const Index & block, const Index & imageSize, double noiseScale);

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

  /** What Compute() reads around its squares, in samples. */
  static constexpr Coordinate Margin = 32;

  /** The mean of each block. */
  Plane
  Shrink(const Plane & pixels, const Box & samples, Workspace & workspace) const;

  /** Fills the inputs, and returns the planes of their squares. */
  Planes
  Compute(const Plane & pixels, const ByteMap & inputs, Workspace & workspace) const;

private:
  Index                       m_Block;
  float                       m_TypicalLevel;
  float                       m_Deviation;
  std::array<std::uint8_t, 2> m_Grains{};
  ZoneField                   m_ByPosition;
  GreyTable                   m_ByGrey;
};
} // namespace despeckle

#endif
