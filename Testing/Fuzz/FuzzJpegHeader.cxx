#include "despeckleJpegHeader.h"

#include <stdexcept>

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t * data, std::size_t size)
try
{
  if (despeckle::dicom::ReadJpegHeader({ data, data + size }).components == 0)
  {
    std::abort();
  }
  return 0;
}
catch (const std::runtime_error &)
{
  return 0;
}
