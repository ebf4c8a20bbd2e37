#ifndef despeckleDicomLoad_h
#define despeckleDicomLoad_h

#include "despeckleDicomHeader.h"

#include <dcmtk/dcmdata/dcfilefo.h>

#include <filesystem>
#include <memory>

namespace despeckle::dicom
{
/** Parses a file, leaving long values such as the pixels on disk. Throws std::runtime_error with the cause. */
std::unique_ptr<DcmFileFormat>
Load(const std::filesystem::path & path, std::vector<std::string> & warnings);

Identity
Identify(DcmFileFormat & file);

/** Names a transfer syntax, also one that is newer than DCMTK. */
std::string
EncodingName(const std::string & uid);

/** Of JPEG 2000. The data set has the plain syntax in its place. */
bool
IsHighThroughput(const std::string & uid);

bool
IsJpegXl(const std::string & uid);

/** Starts the Derivation Description of each result. */
constexpr const char * ProductName = "ITKDespeckle";
} // namespace despeckle::dicom

#endif
