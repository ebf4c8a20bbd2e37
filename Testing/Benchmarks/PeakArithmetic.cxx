#include "PeakArithmetic.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "PeakArithmetic.cxx"
#include <hwy/foreach_target.h>

#include "despeckleByteProducts-inl.h"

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

/** Without VNNI it takes three taps at a time, as for a convolution whose weights are small. */
template <bool VHasVnni>
int
AddProductsInTurn(double count)
{
  constexpr int chains = VHasVnni ? 12 : 9;
  Sums          sums[chains]; // NOLINT(modernize-avoid-c-arrays): std::array drops a vector type's attributes.
  for (int k = 0; k < chains; ++k)
  {
    sums[k] = hn::Set(IntegerTag(), k);
  }
  const Sums       weights = hn::Set(IntegerTag(), static_cast<int>(count));
  const Sums       second = weights + weights;
  const Sums       third = second + weights;
  const Coordinate perRound = (VHasVnni ? 1 : 3) * ByteConvolution::Quad * chains * LaneCount();
  for (auto left = static_cast<Coordinate>(count) / perRound; left > 0; --left)
  {
    // Each product has inputs of its own, so that the compiler can share none.
#pragma GCC unroll 12
    for (int k = 0; k < chains; ++k)
    {
      const Sums inputs = sums[(k + 1) % chains];
      sums[k] =
        VHasVnni
          ? AddProducts<true>(inputs, weights, sums[k])
          : AddPairs(MultiplyPairs(inputs, weights) + MultiplyPairs(inputs, second) + MultiplyPairs(inputs, third),
                     sums[k]);
    }
  }
  Sums total = weights;
  for (const Sums sum : sums)
  {
    total = hn::Xor(total, sum);
  }
  return hn::GetLane(total);
}

int
MultiplyAndAddBytes(double count)
{
  return UsesVnni() ? AddProductsInTurn<true>(count) : AddProductsInTurn<false>(count);
}
} // namespace despeckle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace despeckle
{
HWY_EXPORT(MultiplyAndAdd);
HWY_EXPORT(MultiplyAndAddBytes);

int
MultiplyAndAddBytes(double count)
{
  return HWY_DYNAMIC_DISPATCH(MultiplyAndAddBytes)(count);
}

float
MultiplyAndAdd(double count)
{
  return HWY_DYNAMIC_DISPATCH(MultiplyAndAdd)(count);
}
} // namespace despeckle
#endif
