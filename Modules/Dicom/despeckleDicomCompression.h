// SPDX-License-Identifier: Apache-2.0
#ifndef despeckleDicomCompression_h
#define despeckleDicomCompression_h

#include <cstdint>

namespace despeckle::dicom
{
enum class Compression : std::uint8_t
{
  None,
  Rle,
  JpegLs,
  /** As the source was written, or in the nearest syntax: lossy if that is. */
  Same,
  /** Baseline, and so lossy. */
  Jpeg
};
} // namespace despeckle::dicom

#endif
