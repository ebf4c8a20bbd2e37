#include "ImageFileFuzzing.h"

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t * data, std::size_t size)
{
  return despeckle::FuzzImageFile(".nrrd", data, size);
}
