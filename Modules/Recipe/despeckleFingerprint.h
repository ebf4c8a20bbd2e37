#ifndef despeckleFingerprint_h
#define despeckleFingerprint_h

#include "despeckleFileError.h"
#include "despeckleSource.h"

namespace despeckle
{
std::array<unsigned char, 16>
Md5Of(std::string_view bytes);

/** The MD5 in hexadecimal: of a text, of a file's contents, and of pixels. */
std::string
Fingerprint(const std::string & text);
std::string
FingerprintOfFile(const fs::path & path);
std::string
FingerprintOfPixels(const Source & source);
} // namespace despeckle

#endif
