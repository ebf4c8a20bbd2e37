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
  // FFmpeg tells more containers by their contents than have a well-known ending.
  const ImageFormat * known = FormatOfFile(path);
  const ImageFormat * format = known != nullptr ? known : FormatByName(".mkv");
  Source              source;
  try
  {
    source = format != nullptr ? carefully([&] { return format->open(path); }) : source;
  }
  catch (const FileError &)
  {
    if (HoldsOnlyTracking(path))
    {
      throw FileError(path, OnlyTracking);
    }
    if (known != nullptr)
    {
      throw;
    }
  }
  if (!source.read)
  {
    throw FileError(path, "not a DICOM, PNG, JPEG, BMP, TIFF, NRRD, MetaImage, NIfTI or video file");
  }
  source.format = format->name;
  if (source.hints.signal == Hints::Signal::Unknown)
  {
    source.hints.signal = SignalOf(ValueOf(source.metadata.tags, ImageTypeKey));
  }
  source.read = [carefully, read = std::move(source.read)](Coordinate time, const Box & box, PixelBuffer & room) {
    return carefully([&] { return read(time, box, room); });
  };
  return source;
}
} // namespace despeckle
