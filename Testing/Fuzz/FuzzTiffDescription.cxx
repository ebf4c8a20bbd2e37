// The first byte is the number of pages. The rest is refused, or gives each page one place, as does what a result
// keeps.
#include "despeckleTiffStack.h"

#include <set>

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t * data, std::size_t size)
try
{
  using namespace despeckle;
  if (size == 0 || data[0] == 0)
  {
    return 0;
  }
  const Coordinate     pages = data[0];
  const TiffResolution resolution{ { 5, 4 }, 10 };
  const TiffStack      stack = ReadStack({ data + 1, data + size }, pages, resolution);
  std::set<Coordinate> taken;
  for (Coordinate slice = 0; slice < stack.depth * stack.frames; ++slice)
  {
    taken.insert(stack.PageOf(slice));
  }
  if (static_cast<Coordinate>(taken.size()) != pages || *taken.begin() != 0 || *taken.rbegin() != pages - 1 ||
      (stack.keptDescription && ReadStack(*stack.keptDescription, pages, resolution).depth != stack.depth))
  {
    std::abort();
  }
  return 0;
}
catch (const std::runtime_error &)
{
  return 0;
}
