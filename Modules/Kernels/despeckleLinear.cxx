#include "despeckleLinear.h"

#include <cassert>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "despeckleLinear.cxx"
#include <hwy/foreach_target.h>

#include "despeckleSimd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace despeckle::HWY_NAMESPACE
{
HWY_INLINE void
SumRow(const float * const * rows, const float * weights, Coordinate count, Coordinate width, float * result)
{
  const Coordinate lanes = LaneCount();
  Coordinate       x = 0;
  // Four sums in flight hide the latency of the multiply-add.
  for (; x + 3 * lanes < width; x += 4 * lanes)
  {
    Floats sum0 = All(0);
    Floats sum1 = sum0;
    Floats sum2 = sum0;
    Floats sum3 = sum0;
    for (Coordinate k = 0; k < count; ++k)
    {
      const Floats  weight = All(weights[k]);
      const float * row = rows[k] + x;
      sum0 = hn::MulAdd(weight, Read(row), sum0);
      sum1 = hn::MulAdd(weight, Read(row + lanes), sum1);
      sum2 = hn::MulAdd(weight, Read(row + 2 * lanes), sum2);
      sum3 = hn::MulAdd(weight, Read(row + 3 * lanes), sum3);
    }
    Write(result + x, sum0);
    Write(result + x + lanes, sum1);
    Write(result + x + 2 * lanes, sum2);
    Write(result + x + 3 * lanes, sum3);
  }
  for (; x < width; x += lanes)
  {
    Floats sum = All(0);
    for (Coordinate k = 0; k < count; ++k)
    {
      sum = hn::MulAdd(All(weights[k]), Read(rows[k] + x), sum);
    }
    Write(result + x, sum);
  }
}

/** So few terms stay in registers. */
template <std::size_t... VTerms>
HWY_INLINE void
SumOfFew(const Term * terms, const Plane & result)
{
  const auto sum = [weights = std::array{ terms[VTerms].weight... }](auto... values) HWY_ATTR {
    Floats total = All(0);
    ((total = hn::MulAdd(All(weights[VTerms]), values, total)), ...);
    return total;
  };
  const auto moved = [&](const Term & term) {
    assert(term.source->box.Contains(result.box.Shifted(term.offset)));
    return term.source->Part(result.box.Shifted(term.offset))
      .Moved({ -term.offset[0], -term.offset[1], -term.offset[2] });
  };
  MapPixels(result, sum, moved(terms[VTerms])...);
}

void
WeightedSum(const Term * terms, Coordinate count, const Plane & result, Workspace & workspace)
{
  if (count == 2 || count == 3)
  {
    (count == 2 ? SumOfFew<0, 1> : SumOfFew<0, 1, 2>)(terms, result);
    return;
  }
  const Workspace::Scope scope(workspace);
  auto *                 rows = workspace.NewArray<const float *>(count);
  auto *                 strides = workspace.NewArray<Coordinate>(count);
  auto *                 weights = workspace.NewArray<float>(count);
  const Box &            box = result.box;
  for (Coordinate z = box.lower[2]; z < box.upper[2]; ++z)
  {
    for (Coordinate k = 0; k < count; ++k)
    {
      const auto & [source, offset, weight] = terms[k];
      assert(source->box.Contains(box.Shifted(offset)));
      rows[k] = source->At(box.lower[0] + offset[0], box.lower[1] + offset[1], z + offset[2]);
      strides[k] = source->rowStride;
      weights[k] = weight;
    }
    for (Coordinate y = box.lower[1]; y < box.upper[1]; ++y)
    {
      SumRow(rows, weights, count, box.Size(0), result.At(box.lower[0], y, z));
      for (Coordinate k = 0; k < count; ++k)
      {
        rows[k] += strides[k];
      }
    }
  }
}

void
SplitColumns(const Plane & source, const Plane & even, const Plane & odd)
{
  for (const auto [left, y, z] : Rows(even.box))
  {
    for (Coordinate x = left; x < even.box.upper[0]; x += LaneCount())
    {
      Floats first;
      Floats second;
      hn::LoadInterleaved2(FloatTag(), source.At(2 * x, y, z), first, second);
      Write(even.At(x, y, z), first);
      Write(odd.At(x, y, z), second);
    }
  }
}

void
MergeColumns(const Plane & even, const Plane & odd, const Plane & result)
{
  for (const auto [left, y, z] : Rows(even.box))
  {
    for (Coordinate x = left; x < even.box.upper[0]; x += LaneCount())
    {
      hn::StoreInterleaved2(Read(even.At(x, y, z)), Read(odd.At(x, y, z)), FloatTag(), result.At(2 * x, y, z));
    }
  }
}
} // namespace despeckle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace despeckle
{
HWY_EXPORT(WeightedSum);
HWY_EXPORT(SplitColumns);
HWY_EXPORT(MergeColumns);

void
WeightedSum(const Term * terms, Coordinate count, const Plane & result, Workspace & workspace)
{
  HWY_DYNAMIC_DISPATCH(WeightedSum)(terms, count, result, workspace);
}

void
SplitColumns(const Plane & source, const Plane & even, const Plane & odd)
{
  HWY_DYNAMIC_DISPATCH(SplitColumns)(source, even, odd);
}

void
MergeColumns(const Plane & even, const Plane & odd, const Plane & result)
{
  HWY_DYNAMIC_DISPATCH(MergeColumns)(even, odd, result);
}

Taps
Taps::Mean(Coordinate radius, Coordinate step)
{
  const Coordinate count = 2 * radius + 1;
  return { std::vector<float>(count, 1.0F / static_cast<float>(count)), -radius * step, step };
}

Taps
Taps::Gaussian(double deviation, double cut)
{
  const Coordinate radius = std::lround(cut * deviation);
  Taps             taps{ {}, -radius };
  double           sum = 0;
  for (Coordinate k = -radius; k <= radius; ++k)
  {
    taps.weights.push_back(
      k == 0 ? 1.0F : static_cast<float>(std::exp(-0.5 * std::pow(static_cast<double>(k) / deviation, 2))));
    sum += taps.weights.back();
  }
  for (float & weight : taps.weights)
  {
    weight = static_cast<float>(weight / sum);
  }
  return taps;
}

void
FilterAxis(const Plane & source, const Taps & taps, unsigned axis, const Plane & result, Workspace & workspace)
{
  const Workspace::Scope scope(workspace);
  auto *                 terms = workspace.NewArray<Term>(taps.Count());
  for (Coordinate k = 0; k < taps.Count(); ++k)
  {
    terms[k] = { &source, AlongAxis(taps.first + k * taps.step, axis), taps.weights[k] };
  }
  WeightedSum(terms, taps.Count(), result, workspace);
}

void
FilterSeparably(const Plane &                       source,
                const std::array<const Taps *, 3> & taps,
                unsigned                            dimensions,
                const Plane &                       result,
                Workspace &                         workspace)
{
  // A picture goes in strips, so that what lies between its two passes stays in cache.
  constexpr Coordinate stripRows = 8;
  if (dimensions == 2 && result.box.Size(1) > stripRows)
  {
    for (Box strip = result.box; strip.lower[1] < result.box.upper[1]; strip.lower[1] += stripRows)
    {
      strip.upper[1] = std::min(strip.lower[1] + stripRows, result.box.upper[1]);
      FilterSeparably(source, taps, dimensions, result.Part(strip), workspace);
    }
    return;
  }
  const Workspace::Scope scope(workspace);
  Box                    box = result.box;
  for (unsigned axis = 0; axis < dimensions; ++axis)
  {
    box = box.Grown(AlongAxis(-taps[axis]->first, axis), AlongAxis(taps[axis]->Last(), axis));
  }
  Plane current = source;
  for (unsigned axis = dimensions; axis-- > 0;)
  {
    box = box.WithAxisOf(result.box, axis);
    const Plane next = axis == 0 ? result : workspace.NewPlane(box);
    FilterAxis(current, *taps[axis], axis, next, workspace);
    current = next;
  }
}
} // namespace despeckle
#endif
