#ifndef despeckleDicomSource_h
#define despeckleDicomSource_h

#include "despeckleDicomFile.h"
#include "despeckleFileError.h"
#include "despeckleSource.h"

#include <map>

namespace despeckle
{
using DicomPointer = std::shared_ptr<dicom::File>;

/** Throws a FileError for a file that is not DICOM, or is damaged. */
DicomPointer
OpenDicom(const fs::path & path);

/** Throws a FileError for pixels that cannot be read. */
const dicom::Header &
HeaderOf(dicom::File & file);

struct DicomFrame
{
  DicomPointer file;
  unsigned     number;
};

/** Frames that are filtered together: a picture, a clip or a volume, from one file or from a series. */
struct DicomGroup
{
  std::vector<DicomFrame> frames;
  /** As in dicom::FrameGroup. */
  std::vector<dicom::Placement> placements;
  bool                          isTissue{ true };

  /** From a file and its frame to the slice here. */
  using Slices = std::map<std::pair<const dicom::File *, unsigned>, Coordinate>;

  Source
  ToSource() const;
  Slices
  SlicesByFrame() const;
};

std::vector<DicomGroup>
TissueOf(std::vector<DicomGroup> groups);

/** The groups of one file; or, of several, the one volume that they are slices of. Throws a FileError if they are not.
 */
std::vector<DicomGroup>
GroupsOf(const std::vector<DicomPointer> & files);

/** Equal for single slices that could be of one volume, and empty for any other file. */
std::string
VolumeKey(dicom::File & file);

/** Whether sorted heights are those of a volume: at least three, and evenly spaced. */
bool
AreEvenlySpaced(const std::vector<double> & heights);
} // namespace despeckle

#endif
