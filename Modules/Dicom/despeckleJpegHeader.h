#ifndef despeckleJpegHeader_h
#define despeckleJpegHeader_h

#include "despeckleDicomHeader.h"

namespace despeckle::dicom
{
/** What a JPEG or JPEG-LS stream says of itself, which can differ from what the DICOM header says. */
struct JpegHeader
{
  enum class Colour
  {
    Unstated,
    Rgb,
    YCbCr
  };

  unsigned width{};
  unsigned height{};
  unsigned components{};
  unsigned precision{};
  Colour   colour{};
  bool     isLossless{};
};

/** Throws std::runtime_error for a stream that lacks its start, its frame header or its end. */
JpegHeader
ReadJpegHeader(const Bytes & stream);
} // namespace despeckle::dicom

#endif
