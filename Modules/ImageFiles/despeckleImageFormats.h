#ifndef despeckleImageFormats_h
#define despeckleImageFormats_h

#include "despeckleFileError.h"
#include "despeckleSource.h"
#include "itkImageIOBase.h"

namespace despeckle
{
/** A kind of file that ITK reads and writes. They are named here, since ITK's registry of all kinds is slow to start.
 */
struct ImageFormat
{
  std::string              name;
  std::vector<std::string> endings;
  itk::ImageIOBase::Pointer (*newIO)();
  /** Empty for a format that holds every type. */
  std::vector<SampleType> types;
  bool                    holdsSlices;
  bool                    lossy;
  bool                    holdsPlace{};
};

/** By the end of the name, in any case. Null for another. */
const ImageFormat *
FormatByName(const fs::path & path);

/** The format's ending that a name has, in lower case. Empty for another. */
std::string
EndingOf(const fs::path & path);

/** By the contents, then by the name. Null for another. */
const ImageFormat *
FormatOfFile(const fs::path & path);

itk::IOComponentEnum
ComponentOf(SampleType type);

/** The slices from `first` up to `end` of an image whose size the IO knows. */
itk::ImageIORegion
SlicesOf(const itk::ImageIOBase & io, Coordinate first, Coordinate end);

/** A smaller image is read and written in one go. */
constexpr Coordinate SmallestStreamedBytes = Coordinate{ 32 } << 20U;
} // namespace despeckle

#endif
