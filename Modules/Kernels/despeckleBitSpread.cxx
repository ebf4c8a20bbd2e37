#include "despeckleBitSpread.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "despeckleBitSpread.cxx"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

// Plain loops, which the compiler makes into each target's vectors.
HWY_BEFORE_NAMESPACE();
namespace despeckle::HWY_NAMESPACE
{
void
SpreadBits(const std::uint64_t * HWY_RESTRICT source, Coordinate count, int step, std::uint64_t * HWY_RESTRICT result)
{
  for (Coordinate k = 0; k < count; ++k)
  {
    result[k] =
      source[k] | source[k] << step | source[k - 1] >> (64 - step) | source[k] >> step | source[k + 1] << (64 - step);
  }
}

void
SpreadWords(const std::uint64_t * HWY_RESTRICT source,
            Coordinate                         count,
            Coordinate                         step,
            std::uint64_t * HWY_RESTRICT       result)
{
  const Coordinate begin = std::min(step, count);
  const Coordinate end = std::max(count - step, begin);
  for (Coordinate k = 0; k < begin; ++k)
  {
    result[k] = source[k] | (k + step < count ? source[k + step] : 0);
  }
  for (Coordinate k = begin; k < end; ++k)
  {
    result[k] = source[k - step] | source[k] | source[k + step];
  }
  for (Coordinate k = end; k < count; ++k)
  {
    result[k] = source[k - step] | source[k];
  }
}
} // namespace despeckle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace despeckle
{
HWY_EXPORT(SpreadBits);
HWY_EXPORT(SpreadWords);

void
SpreadBits(const std::uint64_t * source, Coordinate count, int step, std::uint64_t * result)
{
  HWY_DYNAMIC_DISPATCH(SpreadBits)(source, count, step, result);
}

void
SpreadWords(const std::uint64_t * source, Coordinate count, Coordinate step, std::uint64_t * result)
{
  HWY_DYNAMIC_DISPATCH(SpreadWords)(source, count, step, result);
}
} // namespace despeckle
#endif
