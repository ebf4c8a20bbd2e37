#ifndef despeckleFormatFunctions_h
#define despeckleFormatFunctions_h

#include "despeckleImageFormats.h"

// The functions of the table of formats. Each format has files of its own.
namespace despeckle
{
Source
OpenBmp(const fs::path & path);
Encoder
StartBmp(const Source & source, const Destination & destination);
std::vector<std::string>
BmpCaveats(const Source & source, const std::string & name);

Source
OpenJpeg(const fs::path & path);
Encoder
StartJpeg(const Source & source, const Destination & destination);

Source
OpenMetaImage(const fs::path & path);
Encoder
StartMetaImage(const Source & source, const Destination & destination);
std::vector<std::string>
MetaImageCaveats(const Source & source, const std::string & name);

Source
OpenNifti(const fs::path & path);
Encoder
StartNifti(const Source & source, const Destination & destination);
std::vector<std::string>
NiftiCaveats(const Source & source, const std::string & name);

Source
OpenNrrd(const fs::path & path);
Encoder
StartNrrd(const Source & source, const Destination & destination);
std::vector<std::string>
NrrdCaveats(const Source & source, const std::string & name);

Source
OpenPng(const fs::path & path);
Encoder
StartPng(const Source & source, const Destination & destination);
std::vector<std::string>
PngCaveats(const Source & source, const std::string & name);

Source
OpenTiff(const fs::path & path);
Encoder
StartTiff(const Source & source, const Destination & destination);
std::vector<std::string>
TiffCaveats(const Source & source, const std::string & name);
} // namespace despeckle

#endif
