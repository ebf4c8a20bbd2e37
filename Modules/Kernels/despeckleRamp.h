#ifndef despeckleRamp_h
#define despeckleRamp_h

#include <algorithm>
#include <type_traits>

namespace despeckle
{
/** From 0 at `none` to 1 at `all`, and level beyond them. */
template <typename TReal>
TReal
Ramp(TReal value, std::common_type_t<TReal> none, std::common_type_t<TReal> all)
{
  return std::clamp<TReal>((value - none) / (all - none), 0, 1);
}
} // namespace despeckle

#endif
