// Whatever is taken off a field as a mark can be asked anything, and is found again where it is put back.
#include "despeckleMark.h"

#include <cstdlib>

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t * data, std::size_t size)
{
  using despeckle::Mark;
  std::string field(data, data + size);
  Mark::ZerosIn(field);
  const Mark  mark = Mark::TakeFrom(field);
  std::string marked = mark.Before(field);
  const Mark  again = Mark::TakeFrom(marked);
  const Mark  moved = mark.WithRoomForZeros(false);
  if (again.Text() != mark.Text() || again.Fingerprint() != mark.Fingerprint() || (mark && marked != field) ||
      moved.IsFiltered() != moved.WithRoomForZeros(true).IsFiltered())
  {
    std::abort();
  }
  return 0;
}
