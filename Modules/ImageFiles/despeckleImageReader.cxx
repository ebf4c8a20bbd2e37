#include "despeckleImageReader.h"

#include "despeckleImageFormats.h"
#include "despecklePixelFiles.h"

namespace despeckle
{
Source
OpenImage(const fs::path & path, Ledger & ledger)
{
  Blaming(path, [&] { RequireReadable(path); });
  const auto carefully = [path, stamps = Blaming(path, [&] { return NoteImage(path, ledger); })](const auto & read) {
    const auto requireUnchanged = [&] {
      std::for_each(stamps.begin(), stamps.end(), std::mem_fn(&FileStamp::RequireUnchanged));
    };
    try
    {
      auto result = Blaming(path, read);
      requireUnchanged();
      return result;
    }
    catch (const FileError &)
    {
      // That would be the better explanation.
      requireUnchanged();
      throw;
    }
  };
  const ImageFormat * format = FormatOfFile(path);
  if (format == nullptr)
  {
    throw FileError(path, "not a DICOM, PNG, JPEG, BMP, TIFF, NRRD, MetaImage, NIfTI, MP4, MOV, AVI or GIF file");
  }
  Source source = carefully([&] { return format->open(path); });
  source.format = format->name;
  source.read = [carefully, read = std::move(source.read)](Coordinate time, const Box & box, PixelBuffer & room) {
    return carefully([&] { return read(time, box, room); });
  };
  return source;
}
} // namespace despeckle
