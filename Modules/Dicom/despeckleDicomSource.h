#ifndef despeckleDicomSource_h
#define despeckleDicomSource_h

#include "despeckleDicomFile.h"
#include "despeckleFileError.h"
#include "despeckleSource.h"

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

/** Frames of tissue that are filtered together: a picture, a clip, a volume or 4D, from one file or from a series. */
struct DicomScan
{
  /** Depth changes faster than time. */
  std::vector<DicomFrame> slices;
  /** One for each slice of a volume, and none for a clip. */
  std::vector<dicom::Placement> placements;

  /** Its fields are this scan. */
  Source
  ToSource() const;
};

/** Each clip and each single volume of tissue in one file; or, of several, the one volume that they are slices of.
 * Throws a FileError if they are not. */
std::vector<DicomScan>
ScansOf(const std::vector<DicomPointer> & files);

/** Volumes of one size that follow each other become the times of one scan. */
std::vector<DicomScan>
JoinedInTime(const std::vector<DicomScan> & scans);

/** Of frames as dicom::File hands them out. */
Layout
LayoutOf(const dicom::FrameFormat & format);

/** Equal for single slices that could be of one volume, and empty for any other file. */
std::string
VolumeKey(dicom::File & file);
} // namespace despeckle

#endif
