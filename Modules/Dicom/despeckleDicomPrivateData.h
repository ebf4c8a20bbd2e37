#ifndef despeckleDicomPrivateData_h
#define despeckleDicomPrivateData_h

#include <dcmtk/dcmdata/dcfilefo.h>

#include <string>
#include <vector>

// What makers keep in elements of their own.
namespace despeckle::dicom
{
/** Their own software may show a raw volume or clip in place of the picture. */
void
WarnOfRawData(DcmItem & dataset, std::vector<std::string> & warnings);

/** In a copy of one of the file's elements. A thumbnail may be compressed only as its file is, or not at all.
 * Throws std::runtime_error for one that cannot be read. */
void
DecompressThumbnails(DcmObject & element, DcmFileFormat & file);
} // namespace despeckle::dicom

#endif
