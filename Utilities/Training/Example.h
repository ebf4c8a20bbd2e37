#ifndef Example_h
#define Example_h

#include "despeckleByteLayers.h"
#include "despeckleNetworkUnits.h"
#include "despeckleScanner.h"

namespace despeckle::training
{
/** Standard input gives real scans without their speckle, each as its height and width and then its levels, in float32.
 */
std::vector<GreyImage>
ReadAnatomies();

/** A simulated scan, measured and loaded as the learned filter would. */
class Example
{
public:
  explicit Example(Scan scan);

  const SpeckleModel &
  Model() const
  {
    return m_Model;
  }
  const Box &
  Bounds() const
  {
    return m_Scan.inside.Bounds();
  }

  /** Loads the pixels and the truth with so many samples around, and returns the pixels. */
  Plane
  Load(const Index & block, Coordinate margin, Workspace & workspace);

  /** To standard output, for places of 2 x 2 (x 2) samples: their count along z, y and x as int32, the network's input
   * bytes, and then float32 for each place: the z-scores that the network should return, whether the place lies in the
   * scan, and whether its truth is flat. */
  void
  Write(const NetworkUnits & units,
        const ByteMap &      inputs,
        const Plane &        samples,
        const Plane &        mean,
        Workspace &          workspace) const;

private:
  Scan         m_Scan;
  SpeckleModel m_Model;
  Plane        m_Truth;
};
} // namespace despeckle::training

#endif
