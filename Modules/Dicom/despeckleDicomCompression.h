#ifndef despeckleDicomCompression_h
#define despeckleDicomCompression_h

#include <cstdint>

namespace despeckle::dicom
{
enum class Compression : std::uint8_t
{
  None,
  Rle,
  JpegLs
};
} // namespace despeckle::dicom

#endif
