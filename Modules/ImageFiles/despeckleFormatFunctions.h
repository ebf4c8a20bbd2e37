#ifndef despeckleFormatFunctions_h
#define despeckleFormatFunctions_h

#include "despeckleImageFormats.h"

// The functions of the table of formats. Each pair has a file of its own.
namespace despeckle
{
Source
OpenBmp(const fs::path & path);
Encoder
StartBmp(const Source & source, const Destination & destination);

Source
OpenJpeg(const fs::path & path);
Encoder
StartJpeg(const Source & source, const Destination & destination);

Source
OpenMetaImage(const fs::path & path);
Encoder
StartMetaImage(const Source & source, const Destination & destination);

Source
OpenNifti(const fs::path & path);
Encoder
StartNifti(const Source & source, const Destination & destination);

Source
OpenNrrd(const fs::path & path);
Encoder
StartNrrd(const Source & source, const Destination & destination);

Source
OpenPng(const fs::path & path);
Encoder
StartPng(const Source & source, const Destination & destination);

Source
OpenTiff(const fs::path & path);
Encoder
StartTiff(const Source & source, const Destination & destination);
} // namespace despeckle

#endif
