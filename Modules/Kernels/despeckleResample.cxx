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
  auto *                 above = workspace.NewArray<float>(2 * width + MaximumLanes);
  auto *                 below = workspace.NewArray<float>(2 * width + MaximumLanes);
  const auto mix = [](Floats near, Floats far) HWY_ATTR { return hn::MulAdd(All(0.25F), far - near, near); };
  const auto widen = [&](Coordinate y, float * doubled) HWY_ATTR {
    MapRow(
      width, line, [&](Floats level) HWY_ATTR { return All(factor) * level; }, source.At(0, y, 0));
    line[-1] = line[0];
    line[width] = line[width - 1];
    for (Coordinate x = 0; x < width; x += LaneCount())
    {
      const Floats own = Read(line + x);
      hn::StoreInterleaved2(mix(own, Read(line + x - 1)), mix(own, Read(line + x + 1)), FloatTag(), doubled + 2 * x);
    }
  };
  const Coordinate top = result.box.lower[1];
  widen(std::max<Coordinate>(top / 2 - 1, 0), below);
  widen(top / 2, above);
  MapRow(result.box.Size(0), result.At(0, top, 0), mix, above, below);
  for (Coordinate y = top + 1; y < result.box.upper[1]; y += 2)
  {
    widen(std::min(y / 2 + 1, source.box.Size(1) - 1), below);
    MapRow(result.box.Size(0), result.At(0, y, 0), mix, above, below);
    if (y + 1 < result.box.upper[1])
    {
      MapRow(result.box.Size(0), result.At(0, y + 1, 0), mix, below, above);
    }
    std::swap(above, below);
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
  const Coordinate                       width = source.box.Size(0);
  const Coordinate                       height = source.box.Size(1);
  std::array<std::int32_t, MaximumLanes> nearest{};
  const auto                             within = [](Floats place, Coordinate size)
                        HWY_ATTR { return hn::And(place > All(-1), place < All(static_cast<float>(size))); };
  for (const auto [left, y, z] : Rows(result.box))
  {
    const float * stepsAcross = across.At(left, y, z);
    const float * stepsDown = down.At(left, y, z);
    float *       levels = result.At(left, y, z);
    for (Coordinate x = 0, count = result.box.Size(0); x < count; x += LaneCount())
    {
      const Floats u = hn::Iota(FloatTag(), static_cast<float>(left + x)) + Read(stepsAcross + x);
      const Floats v = All(static_cast<float>(y)) + Read(stepsDown + x);
      const auto   offsetsOf = [&](Floats columns, Floats rows) HWY_ATTR {
        return hn::ConvertTo(integers, rows) * hn::Set(integers, static_cast<std::int32_t>(stride)) +
               hn::ConvertTo(integers, columns) - hn::Iota(integers, 0);
      };
      const auto   inside = hn::And(within(u, width), within(v, height));
      const Floats safeU = hn::IfThenElseZero(inside, u);
      const Floats safeV = hn::IfThenElseZero(inside, v);
      const auto   corners = offsetsOf(hn::Floor(safeU), hn::Floor(safeV));
      hn::StoreU(offsetsOf(hn::Round(safeU), hn::Round(safeV)), integers, nearest.data());
      Floats topLeft = All(std::numeric_limits<float>::quiet_NaN());
      Floats topRight = topLeft;
      Floats bottomLeft = topLeft;
      Floats bottomRight = topLeft;
      // Tissue moves smoothly, so 3 x 3 loads around one lane's place serve most others, and far faster than gathers.
      auto open = hn::And(inside, LanesWithin(count - x));
      for (auto lane = hn::FindFirstTrue(FloatTag(), open); lane >= 0; lane = hn::FindFirstTrue(FloatTag(), open))
      {
        const float * centre = source.first + nearest[lane];
        const auto    away = corners - hn::Set(integers, nearest[lane]);
        const auto    isBack = [&](Coordinate steps) HWY_ATTR {
          return hn::RebindMask(FloatTag(), away == hn::Set(integers, static_cast<std::int32_t>(-steps)));
        };
        const auto leftward = hn::Or(isBack(1), isBack(stride + 1));
        const auto upward = hn::Or(isBack(stride), isBack(stride + 1));
        const auto served = hn::And(open, hn::Or(isBack(0), hn::Or(leftward, upward)));
        const auto take = [&](const float * place, Floats & top, Floats & bottom) HWY_ATTR {
          const auto at = [&](const float * row)
                            HWY_ATTR { return hn::IfThenElse(leftward, Read(row - 1), Read(row)); };
          const Floats middle = at(place);
          top = hn::IfThenElse(served, hn::IfThenElse(upward, at(place - stride), middle), top);
          bottom = hn::IfThenElse(served, hn::IfThenElse(upward, middle, at(place + stride)), bottom);
        };
        hwy::Prefetch(centre + 3 * stride);
        take(centre, topLeft, bottomLeft);
        take(centre + 1, topRight, bottomRight);
        open = hn::AndNot(served, open);
      }
      const Floats share = u - hn::Floor(u);
      Write(levels + x,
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
  const Box &      box = bordered.box;
  const Coordinate width = box.Size(0);
  for (const auto [left, y, z] : Rows(box.Grown(Border)))
  {
    float * row = bordered.At(0, y, z);
    std::fill_n(row - Border[0], Border[0], outside);
    std::fill_n(row + width, Border[0], outside);
    if (y < 0 || y >= box.upper[1])
    {
      std::fill_n(row, width, outside);
    }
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
