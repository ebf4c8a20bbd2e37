#ifndef despeckleUid_h
#define despeckleUid_h

#include "despeckleDicomWriter.h"
#include "despeckleSource.h"

namespace despeckle
{
/** The UID of a name-based UUID (RFC 4122 version 3), under 2.25. The same name gives the same UID on any machine. */
std::string
UidForName(const std::string & name);

/** A short fingerprint of a text, of a file's contents, and of pixels. */
std::string
Fingerprint(const std::string & text);
std::string
FingerprintOfFile(const fs::path & path);
std::string
FingerprintOfPixels(const Source & source);

/** A result's series follows from the source's, the release and `settings`. */
dicom::Derivation
Derive(const dicom::File & source, const std::string & settings, const std::string & look = {});

/** As "1.2.3". */
const char *
Release();
} // namespace despeckle

#endif
