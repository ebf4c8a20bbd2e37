#include "despecklePointwise.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "despecklePointwise.cxx"
#include <hwy/foreach_target.h>

#include "despeckleSimd-inl.h"
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace despeckle::HWY_NAMESPACE
{
void
Multiply(const Plane & first, const Plane & second, const Plane & result)
{
  MapPixels(
    result, [](Floats a, Floats b) HWY_ATTR { return a * b; }, first, second);
}

void
Minimum(const Plane & first, const Plane & second, const Plane & result)
{
  MapPixels(
    result, [](Floats a, Floats b) HWY_ATTR { return hn::Min(a, b); }, first, second);
}

void
Maximum(const Plane & first, const Plane & second, const Plane & result)
{
  MapPixels(
    result, [](Floats a, Floats b) HWY_ATTR { return hn::Max(a, b); }, first, second);
}

void
Logarithm(const Plane & source, float offset, const Plane & result)
{
  MapPixels(
    result, [=](Floats value) HWY_ATTR { return hn::Log(FloatTag(), hn::Max(value, All(0)) + All(offset)); }, source);
}

void
Exponential(const Plane & source, float offset, const Plane & result)
{
  constexpr float largest = 88;
  const auto      exponential = [=](Floats value) HWY_ATTR {
    const Floats safe =
      hn::IfThenElseZero(hn::Abs(value) < All(2 * largest), hn::Clamp(value, All(-largest), All(largest)));
    return hn::Exp(FloatTag(), safe) - All(offset);
  };
  MapPixels(result, exponential, source);
}

void
LookUp(const GreyTable & table, const Plane & grey, const Plane & result)
{
  constexpr int    mantissaBits = 23;
  constexpr int    indexOfOne = 127 << GreyTable::StepBits;
  const IntegerTag integers;
  const float      lowest = table.lowest;
  const float      scale = table.scale;
  const float *    values = table.values.data();
  // Single loads are faster than gathers on AMD's processors, and on many of Intel's.
  std::array<std::uint16_t, 16 * MaximumLanes> indices{};
  const hn::Rebind<std::uint16_t, IntegerTag>  words;
  for (const Index row : Rows(result.box))
  {
    for (Coordinate first = 0, width = result.box.Size(0); first < width; first += indices.size())
    {
      const auto    count = std::min<Coordinate>(width - first, indices.size());
      const float * levels = grey.At(row) + first;
      float *       results = result.At(row) + first;
      for (Coordinate x = 0; x < count; x += LaneCount())
      {
        // The leading bits of a float are its logarithm. Clamping them as integers tames NaN too.
        const auto bits = hn::BitCast(integers, hn::MulAdd(Read(levels + x) - All(lowest), All(scale), All(1)));
        const auto index = hn::ShiftRight<mantissaBits - GreyTable::StepBits>(bits) - hn::Set(integers, indexOfOne);
        hn::StoreU(hn::DemoteTo(words, hn::Min(index, hn::Set(integers, GreyTable::Size - 1))), words, &indices[x]);
      }
#pragma GCC unroll 8
      for (Coordinate x = 0; x < count; ++x)
      {
        results[x] = values[indices[x]];
      }
    }
  }
}
} // namespace despeckle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace despeckle
{
HWY_EXPORT(Multiply);
HWY_EXPORT(Minimum);
HWY_EXPORT(Maximum);
HWY_EXPORT(Logarithm);
HWY_EXPORT(Exponential);
HWY_EXPORT(LookUp);

void
Multiply(const Plane & first, const Plane & second, const Plane & result)
{
  HWY_DYNAMIC_DISPATCH(Multiply)(first, second, result);
}

void
Minimum(const Plane & first, const Plane & second, const Plane & result)
{
  HWY_DYNAMIC_DISPATCH(Minimum)(first, second, result);
}

void
Maximum(const Plane & first, const Plane & second, const Plane & result)
{
  HWY_DYNAMIC_DISPATCH(Maximum)(first, second, result);
}

void
Logarithm(const Plane & source, float offset, const Plane & result)
{
  HWY_DYNAMIC_DISPATCH(Logarithm)(source, offset, result);
}

void
Exponential(const Plane & source, float offset, const Plane & result)
{
  HWY_DYNAMIC_DISPATCH(Exponential)(source, offset, result);
}

void
LookUp(const GreyTable & table, const Plane & grey, const Plane & result)
{
  HWY_DYNAMIC_DISPATCH(LookUp)(table, grey, result);
}

GreyTable::GreyTable(double lowestLevel, double highestLevel, const std::function<double(double)> & function)
  : lowest(static_cast<float>(lowestLevel))
  , scale(highestLevel > lowestLevel ? static_cast<float>(((1 << Octaves) - 1) / (highestLevel - lowestLevel)) : 1.0F)
{
  constexpr int steps = 1 << StepBits;
  for (int index = 0; index < Size; ++index)
  {
    const double middle = std::ldexp(1 + (index % steps + 0.5) / steps, index / steps);
    values[index] = static_cast<float>(function(std::min(lowestLevel + (middle - 1) / scale, highestLevel)));
  }
}
} // namespace despeckle
#endif
