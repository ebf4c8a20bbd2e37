#ifndef despeckleDicomAssembler_h
#define despeckleDicomAssembler_h

#include "despeckleDicomSource.h"
#include "despeckleDicomWriter.h"

#include <map>

namespace despeckle
{
/** Hands a derived file its frames in the file's own order, which need not be that of space or time. A volume is made
 * whole when its first slice is wanted, and is let go after its last. Frames of no scan are copied. */
class DicomAssembler
{
public:
  /** Fills the slices of a scan's frame. */
  using Maker = std::function<void(Coordinate time, const PixelSpan & slices)>;

  /** The scan is made in frames of this depth. */
  void
  Add(const DicomScan & scan, Coordinate depth, const Maker & make);

  void
  AppendFrames(dicom::File & file, dicom::Writer & writer);

private:
  struct Volume
  {
    Maker       make;
    Coordinate  time;
    Coordinate  depth;
    Coordinate  slicesLeft;
    PixelBuffer pixels;
  };

  std::vector<Volume> m_Volumes;
  /** From a file's frame to its volume and slice. */
  std::map<std::pair<const dicom::File *, unsigned>, std::pair<std::size_t, Coordinate>> m_Places;
};
} // namespace despeckle

#endif
