#include "despeckleBytes.h"

#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "despeckleBytes.cxx"
#include <hwy/foreach_target.h>

#include "despeckleSimd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace despeckle::HWY_NAMESPACE
{
using ByteTag = hn::Rebind<std::uint8_t, FloatTag>;

HWY_INLINE Floats
ReadBytes(const std::uint8_t * bytes, Coordinate left)
{
  if (HWY_LIKELY(left >= LaneCount()))
  {
    return hn::ConvertTo(FloatTag(), hn::PromoteTo(IntegerTag(), hn::LoadU(ByteTag(), bytes)));
  }
  std::array<std::uint8_t, MaximumLanes> last{};
  std::copy_n(bytes, left, last.begin());
  return hn::ConvertTo(FloatTag(), hn::PromoteTo(IntegerTag(), hn::LoadU(ByteTag(), last.data())));
}

void
WidenBytes(const std::uint8_t * bytes, Coordinate count, float * result)
{
  for (Coordinate x = 0; x < count; x += LaneCount())
  {
    Write(result + x, ReadBytes(bytes + x, count - x));
  }
}

void
MarkGaps(const std::uint8_t * mask, Coordinate count, float * values)
{
  for (Coordinate x = 0; x < count; x += LaneCount())
  {
    auto tissue = hn::IsFinite(Read(values + x));
    if (mask != nullptr)
    {
      tissue = hn::And(tissue, ReadBytes(mask + x, count - x) > All(0));
    }
    Write(values + x, hn::IfThenElse(tissue, Read(values + x), All(std::numeric_limits<float>::quiet_NaN())));
  }
}

void
FillGaps(const float * filling, Coordinate count, float * values)
{
  MapRow(
    count,
    values,
    [](Floats value, Floats fill) HWY_ATTR { return hn::IfThenElse(hn::IsNaN(value), fill, value); },
    values,
    filling);
}

void
BlendBytes(const std::uint8_t * originals,
           const std::uint8_t * mask,
           const float *        filtered,
           float                share,
           Coordinate           count,
           std::uint8_t *       result)
{
  for (Coordinate x = 0; x < count; x += LaneCount())
  {
    const Floats original = ReadBytes(originals + x, count - x);
    const Floats blend = hn::MulAdd(All(share), Read(filtered + x), All(1 - share) * original);
    auto         tissue = hn::IsFinite(blend);
    if (mask != nullptr)
    {
      tissue = hn::And(tissue, ReadBytes(mask + x, count - x) > All(0));
    }
    const Floats level = hn::Clamp(hn::IfThenElse(tissue, blend, original), All(0), All(255));
    const auto   bytes = hn::DemoteTo(ByteTag(), hn::ConvertTo(IntegerTag(), level + All(0.5F)));
    if (HWY_LIKELY(count - x >= LaneCount()))
    {
      hn::StoreU(bytes, ByteTag(), result + x);
    }
    else
    {
      std::array<std::uint8_t, MaximumLanes> last{};
      hn::StoreU(bytes, ByteTag(), last.data());
      std::copy_n(last.begin(), count - x, result + x);
    }
  }
}
} // namespace despeckle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace despeckle
{
HWY_EXPORT(WidenBytes);
HWY_EXPORT(MarkGaps);
HWY_EXPORT(FillGaps);
HWY_EXPORT(BlendBytes);

void
WidenBytes(const std::uint8_t * bytes, Coordinate count, float * result)
{
  HWY_DYNAMIC_DISPATCH(WidenBytes)(bytes, count, result);
}

void
MarkGaps(const std::uint8_t * mask, Coordinate count, float * values)
{
  HWY_DYNAMIC_DISPATCH(MarkGaps)(mask, count, values);
}

void
FillGaps(const float * filling, Coordinate count, float * values)
{
  HWY_DYNAMIC_DISPATCH(FillGaps)(filling, count, values);
}

void
BlendBytes(const std::uint8_t * originals,
           const std::uint8_t * mask,
           const float *        filtered,
           float                share,
           Coordinate           count,
           std::uint8_t *       result)
{
  HWY_DYNAMIC_DISPATCH(BlendBytes)(originals, mask, filtered, share, count, result);
}
} // namespace despeckle
#endif
