#include "PeakArithmetic.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "PeakArithmetic.cxx"
#include <hwy/foreach_target.h>

#include "despeckleSimd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace despeckle::HWY_NAMESPACE
{
float
MultiplyAndAdd(double count)
{
  constexpr int chains = 12;
  Floats        sums[chains]; // NOLINT(modernize-avoid-c-arrays): std::array drops a vector type's attributes.
  for (int k = 0; k < chains; ++k)
  {
    sums[k] = All(static_cast<float>(k));
  }
  const Floats factor = All(static_cast<float>(0.5 + 1 / count));
  for (auto left = static_cast<Coordinate>(count) / (chains * LaneCount()); left > 0; --left)
  {
#pragma GCC unroll 12
    for (Floats & sum : sums)
    {
      sum = hn::MulAdd(sum, factor, factor);
    }
  }
  Floats total = All(0);
  for (const Floats sum : sums)
  {
    total = total + sum;
  }
  return hn::GetLane(total);
}
} // namespace despeckle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace despeckle
{
HWY_EXPORT(MultiplyAndAdd);

float
MultiplyAndAdd(double count)
{
  return HWY_DYNAMIC_DISPATCH(MultiplyAndAdd)(count);
}
} // namespace despeckle
#endif
