#ifndef ImageFileFuzzing_h
#define ImageFileFuzzing_h

#include "despeckleLosses.h"
#include "despecklePixelFiles.h"

#include <unistd.h>

#include <fstream>

namespace despeckle
{
inline void
Convert(const Source & source, const std::string & name)
{
  const ImageFormat & format = *FormatByName(name);
  const ByteSink      drop = [](const void *, std::size_t) {};
  const Source        pictures = Regrouped(source, 1);
  PixelBuffer         room;
  RequireRoom(format, source);
  LossesOf(format, source, name);
  const Encoder encoder = format.start(source, { name, drop, "", drop, {} });
  for (Coordinate slice = 0; slice < pictures.layout.frames; ++slice)
  {
    encoder.append(pictures.read(slice, pictures.layout.Whole().box, room).first);
  }
  encoder.finish();
}

/** Any bytes under such a name are either refused, or are an image that can be read to its end and written. */
inline int
FuzzImageFile(const std::string & ending, const std::uint8_t * data, std::size_t size)
{
  const fs::path path = fs::temp_directory_path() / ("despeckle-fuzz-" + std::to_string(getpid()) + ending);
  std::ofstream(path, std::ios::binary) << std::string(data, data + size);
  try
  {
    // Other files are not the fuzzer's to read.
    if (PixelFilesOf(path).empty())
    {
      const Source source = FormatByName(path)->open(path);
      for (const std::string & name :
           { "a" + ending, std::string("a.nrrd"), std::string("a.mha"), std::string("a.nii") })
      {
        Convert(source, name);
      }
    }
  }
  catch (const std::runtime_error &)
  {
    fs::remove(path);
    return 0;
  }
  fs::remove(path);
  return 0;
}
} // namespace despeckle

#endif
