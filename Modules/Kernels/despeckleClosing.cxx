#include "despeckleClosing.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "despeckleClosing.cxx"
#include <hwy/foreach_target.h>

#include "despeckleSimd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace despeckle::HWY_NAMESPACE
{
void
CloseAlong(const Plane & source, unsigned axis, const Plane & result)
{
  const auto at = [&](Coordinate offset) { return source.Moved(AlongAxis(-offset, axis)); };
  const auto close = [](Floats a, Floats b, Floats own, Floats c, Floats d)
                       HWY_ATTR { return hn::Max(own, hn::Min(hn::Max(b, c), hn::Min(hn::Max(a, b), hn::Max(c, d)))); };
  MapPixels(result, close, at(-2), at(-1), source, at(1), at(2));
}
} // namespace despeckle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace despeckle
{
HWY_EXPORT(CloseAlong);

void
CloseAlong(const Plane & source, unsigned axis, const Plane & result)
{
  HWY_DYNAMIC_DISPATCH(CloseAlong)(source, axis, result);
}
} // namespace despeckle
#endif
