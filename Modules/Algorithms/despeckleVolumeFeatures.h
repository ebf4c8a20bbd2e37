#ifndef despeckleVolumeFeatures_h
#define despeckleVolumeFeatures_h

#include "despeckleByteLayers.h"
#include "despeckleNetworkUnits.h"

namespace despeckle
{
constexpr Index Cube{ 2, 2, 2 };

/** What the network for volumes sees, in training and in use alike. */
class VolumeFeatures : public NetworkUnits
{
public:
  /** The inputs of each cube of 2 x 2 x 2 samples. Eleven values come as two bytes each, first all their parts above
   * zero and then those below. They are the eight local z-scores, the local mean's z-score against a wider one, its
   * level, and the local noise. The first half ends with the three speckle sizes, and the second with the three steps.
   */
  static constexpr Coordinate Channels = 28;

  /** The means are kept for cells of samples, and interpolated. */
  static constexpr Index MeanCell{ 4, 4, 4 };

  struct Planes
  {
    /** The means of the blocks. */
    Plane samples;
    /** By MeanCell. */
    Plane means;
  };

  /** `steps` are those of Survey::Steps(). */
  VolumeFeatures(const SpeckleModel &          model,
                 const std::array<double, 3> & steps,
                 const Index &                 imageSize,
                 double                        noiseScale);

  /** The samples that Compute() reads for these cubes. */
  static Box
  Reads(const Box & cubes);

  Planes
  Compute(const Plane & pixels, const ByteMap & inputs, Workspace & workspace) const;

private:
  std::array<std::uint8_t, 3> m_Steps{};
};
} // namespace despeckle

#endif
