#ifndef despeckleLearnedFeatures_h
#define despeckleLearnedFeatures_h

#include "despeckleByteLayers.h"
#include "despeckleNetworkUnits.h"

namespace despeckle
{
/** What the network sees of a picture, in training and in use alike.
 *
 * The network gets each pixel's local z-score, which is its level less the local mean in deviations of the speckle, and
 returns the truth's. */
class LearnedFeatures : public NetworkUnits
{
public:
  /** The inputs of each square of 2 x 2 samples. Six values come as two bytes each, first all their parts above zero
   * and then those below, so that zeros beyond the picture say nothing. They are the four z-scores, the local mean's
   * z-score against a wider one, and its level. The first half goes on with the local noise, and the second with the
   * model's homogeneity. Each ends with the speckle size along one axis. */
  static constexpr Coordinate Channels = 16;

  struct Planes
  {
    /** The means of the blocks. */
    Plane samples;
    Plane mean;
  };

  /** The pixels in one of the network's samples. Training shrinks long speckle less, so that use keeps clear of the
   * edge of what the network knows. There it takes smooth speckle for a picture that has none. */
  static Index
  BlockForUse(const SpeckleModel & model);
  static Index
  BlockForTraining(const SpeckleModel & model);

  LearnedFeatures(const SpeckleModel & model, const Index & block, const Index & imageSize, double noiseScale);

  /** What Compute() reads around its squares, in samples. */
  static constexpr Coordinate Margin = 32;

  /** Fills the inputs, and returns the planes of their squares. */
  Planes
  Compute(const Plane & pixels, const ByteMap & inputs, Workspace & workspace) const;

private:
  std::uint8_t m_Homogeneity;
};
} // namespace despeckle

#endif
