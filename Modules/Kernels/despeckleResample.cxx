#include "despeckleResample.h"

#include <cstdint>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "despeckleResample.cxx"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>

#include "despeckleSimd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace despeckle::HWY_NAMESPACE
{
void
Halve(const Plane & source, const Plane & result)
{
  for (const auto [left, y, z] : Rows(result.box))
  {
    const float * top = source.At(2 * left, 2 * y, z);
    float *       means = result.At(left, y, z);
    for (Coordinate x = 0, width = result.box.Size(0); x < width; x += LaneCount())
    {
      Floats sum = All(0);
      Floats count = All(0);
      for (const float * row : { top, top + source.rowStride })
      {
        Floats even;
        Floats odd;
        hn::LoadInterleaved2(FloatTag(), row + 2 * x, even, odd);
        sum = sum + hn::IfThenZeroElse(hn::IsNaN(even), even) + hn::IfThenZeroElse(hn::IsNaN(odd), odd);
        count = count + hn::IfThenZeroElse(hn::IsNaN(even), All(1)) + hn::IfThenZeroElse(hn::IsNaN(odd), All(1));
      }
      Write(means + x, sum / count);
    }
  }
}

void
Double(const Plane & source, float factor, const Plane & result, Workspace & workspace)
{
  const Workspace::Scope scope(workspace);
  const Coordinate       width = source.box.Size(0);
  float *                line = workspace.NewArray<float>(width + 2) + 1;
  float *                doubled = workspace.NewArray<float>(2 * width + MaximumLanes);
  const auto mix = [](Floats near, Floats far) HWY_ATTR { return hn::MulAdd(All(0.25F), far - near, near); };
  for (Coordinate y = 0; y < result.box.Size(1); ++y)
  {
    const Coordinate other = std::clamp<Coordinate>(y / 2 + (y % 2 == 0 ? -1 : 1), 0, source.box.Size(1) - 1);
    MapRow(
      width,
      line,
      [&](Floats near, Floats far) HWY_ATTR { return All(factor) * mix(near, far); },
      source.At(0, y / 2, 0),
      source.At(0, other, 0));
    line[-1] = line[0];
    line[width] = line[width - 1];
    for (Coordinate x = 0; x < width; x += LaneCount())
    {
      const Floats own = Read(line + x);
      hn::StoreInterleaved2(mix(own, Read(line + x - 1)), mix(own, Read(line + x + 1)), FloatTag(), doubled + 2 * x);
    }
    std::copy_n(doubled, result.box.Size(0), result.At(0, y, 0));
  }
}

HWY_INLINE Floats
Between(Floats first, Floats second, Floats share)
{
  const Floats start = hn::IfThenElse(hn::IsNaN(first), second, first);
  return hn::IfThenElse(hn::IsNaN(second), start, hn::MulAdd(share, second - start, start));
}

void
Warp(const Plane & source, const Plane & across, const Plane & down, const Plane & result)
{
  const IntegerTag                       integers;
  const Coordinate                       stride = source.rowStride;
  std::array<std::int32_t, MaximumLanes> nearest{};
  const auto                             within = [](Floats place, Coordinate size)
                        HWY_ATTR { return hn::And(place > All(-1), place < All(static_cast<float>(size))); };
  for (const auto [left, y, z] : Rows(result.box))
  {
    for (Coordinate x = left; x < result.box.upper[0]; x += LaneCount())
    {
      const Floats u = hn::Iota(FloatTag(), static_cast<float>(x)) + Read(across.At(x, y, z));
      const Floats v = All(static_cast<float>(y)) + Read(down.At(x, y, z));
      const auto   offsetsOf = [&](Floats columns, Floats rows) HWY_ATTR {
        return hn::ConvertTo(integers, rows) * hn::Set(integers, static_cast<std::int32_t>(stride)) +
               hn::ConvertTo(integers, columns) - hn::Iota(integers, 0);
      };
      const auto   inside = hn::And(within(u, source.box.Size(0)), within(v, source.box.Size(1)));
      const Floats safeU = hn::IfThenElseZero(inside, u);
      const Floats safeV = hn::IfThenElseZero(inside, v);
      const auto   corners = offsetsOf(hn::Floor(safeU), hn::Floor(safeV));
      hn::StoreU(offsetsOf(hn::Round(safeU), hn::Round(safeV)), integers, nearest.data());
      Floats topLeft = All(std::numeric_limits<float>::quiet_NaN());
      Floats topRight = topLeft;
      Floats bottomLeft = topLeft;
      Floats bottomRight = topLeft;
      // Tissue moves smoothly, so 3 x 3 loads around one lane's place serve most others, and far faster than gathers.
      auto open = hn::And(
        inside, hn::FirstN(FloatTag(), static_cast<std::size_t>(std::min(result.box.upper[0] - x, LaneCount()))));
      for (auto lane = hn::FindFirstTrue(FloatTag(), open); lane >= 0; lane = hn::FindFirstTrue(FloatTag(), open))
      {
        const auto take = [&](Coordinate back) HWY_ATTR {
          const auto    offset = static_cast<std::int32_t>(nearest[lane] - back);
          const auto    same = hn::And(open, hn::RebindMask(FloatTag(), corners == hn::Set(integers, offset)));
          const float * corner = source.first + offset;
          topLeft = hn::IfThenElse(same, Read(corner), topLeft);
          topRight = hn::IfThenElse(same, Read(corner + 1), topRight);
          bottomLeft = hn::IfThenElse(same, Read(corner + stride), bottomLeft);
          bottomRight = hn::IfThenElse(same, Read(corner + stride + 1), bottomRight);
          return same;
        };
        // The processor does not foresee masked loads.
        hwy::Prefetch(source.first + nearest[lane] + 3 * stride);
        open = hn::AndNot(hn::Or(hn::Or(take(0), take(1)), hn::Or(take(stride), take(stride + 1))), open);
      }
      const Floats share = u - hn::Floor(u);
      Write(result.At(x, y, z),
            Between(Between(topLeft, topRight, share), Between(bottomLeft, bottomRight, share), v - hn::Floor(v)));
    }
  }
}

void
UndoWarpBlur(const std::array<Plane, 2> & displacement, const std::array<Plane, 2> & curvatures, const Plane & result)
{
  const auto blur = [](Floats step, Floats curvature) HWY_ATTR {
    const Floats share = step - hn::Floor(step);
    return share * (All(1) - share) * curvature;
  };
  const auto undo = [&](Floats level, Floats across, Floats alongRow, Floats down, Floats alongColumn) HWY_ATTR {
    return hn::NegMulAdd(All(0.5F), blur(across, alongRow) + blur(down, alongColumn), level);
  };
  MapPixels(result, undo, result, displacement[0], curvatures[0], displacement[1], curvatures[1]);
}
} // namespace despeckle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace despeckle
{
HWY_EXPORT(Halve);
HWY_EXPORT(Double);
HWY_EXPORT(Warp);
HWY_EXPORT(UndoWarpBlur);

namespace
{
constexpr Index Border{ 2, 2, 0 };
/** Warp() reads whole vectors from the rows beyond the border. */
constexpr Index Room{ MaximumLanes, 4, 0 };
} // namespace

Plane
NewBordered(const Box & box, float outside, Workspace & workspace)
{
  const Plane plane = workspace.NewPlane(box.Grown(Room)).Part(box);
  SetBorder(plane, outside);
  return plane;
}

void
SetBorder(const Plane & bordered, float outside)
{
  const Box & box = bordered.box;
  for (const auto [left, y, z] : Rows(box.Grown(Border)))
  {
    std::fill_n(bordered.At(left, y, z), y < 0 || y >= box.upper[1] ? box.Size(0) + Border[0] : Border[0], outside);
    std::fill_n(bordered.At(box.upper[0], y, z), Border[0], outside);
  }
}

void
Halve(const Plane & source, const Plane & result)
{
  HWY_DYNAMIC_DISPATCH(Halve)(source, result);
}

void
Double(const Plane & source, float factor, const Plane & result, Workspace & workspace)
{
  HWY_DYNAMIC_DISPATCH(Double)(source, factor, result, workspace);
}

void
Warp(const Plane & source, const Plane & across, const Plane & down, const Plane & result)
{
  HWY_DYNAMIC_DISPATCH(Warp)(source, across, down, result);
}

void
UndoWarpBlur(const std::array<Plane, 2> & displacement, const std::array<Plane, 2> & curvatures, const Plane & result)
{
  HWY_DYNAMIC_DISPATCH(UndoWarpBlur)(displacement, curvatures, result);
}
} // namespace despeckle
#endif
