// What every SIMD file shares. Highway compiles those files once for each target, hence the toggling guard.
#if defined(despeckleSimd_inl_h) == defined(HWY_TARGET_TOGGLE)
#ifdef despeckleSimd_inl_h
#undef despeckleSimd_inl_h
#else
#define despeckleSimd_inl_h
#endif

#include "despecklePlane.h"

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace despeckle::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

using FloatTag = hn::CappedTag<float, MaximumLanes>;
using IntegerTag = hn::RebindToSigned<FloatTag>;
using Floats = hn::Vec<FloatTag>;

HWY_INLINE Coordinate
LaneCount()
{
  return static_cast<Coordinate>(hn::Lanes(FloatTag()));
}

/** The lanes that lie in a row of which so many pixels are left. */
HWY_INLINE hn::Mask<FloatTag>
           LanesWithin(Coordinate left)
{
  return hn::FirstN(FloatTag(), static_cast<std::size_t>(std::min(left, LaneCount())));
}

HWY_INLINE Floats
Read(const float * source)
{
  return hn::LoadU(FloatTag(), source);
}

HWY_INLINE void
Write(float * result, Floats values)
{
  hn::StoreU(values, FloatTag(), result);
}

HWY_INLINE Floats
All(float value)
{
  return hn::Set(FloatTag(), value);
}

template <typename TFunction, typename... TRows>
HWY_INLINE void
MapRow(Coordinate width, float * result, const TFunction & function, const TRows *... rows)
{
  for (Coordinate x = 0; x < width; x += LaneCount())
  {
    Write(result + x, function(Read(rows + x)...));
  }
}

/** result = function(sources...), pixel by pixel. */
template <typename TFunction, typename... TPlanes>
HWY_INLINE void
MapPixels(const Plane & result, const TFunction & function, const TPlanes &... sources)
{
  for (const Index row : Rows(result.box))
  {
    MapRow(result.box.Size(0), result.At(row), function, sources.At(row)...);
  }
}
} // namespace despeckle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
