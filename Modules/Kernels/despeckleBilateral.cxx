#include "despeckleBilateral.h"


#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "despeckleBilateral.cxx"
#include <hwy/foreach_target.h>

#include "despeckleSimd-inl.h"
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace despeckle::HWY_NAMESPACE
{
void
ApplyExactBilateral(const Plane & source, const Bilateral::Settings & settings, Coordinate radius, const Plane & result)
{
  const Box    window = BoxAt({}).Grown(AlongAxes(radius, settings.dimensions));
  const auto   perDistance = static_cast<float>(-0.5 / (settings.spaceDeviation * settings.spaceDeviation));
  const Floats perLevel = All(static_cast<float>(1 / settings.rangeDeviation));
  for (const auto [left, y, z] : Rows(result.box))
  {
    for (Coordinate x = left; x < result.box.upper[0]; x += LaneCount())
    {
      const Floats centre = Read(source.At(x, y, z));
      Floats       weights = All(0);
      Floats       sum = weights;
      for (const auto [dx, dy, dz] : Positions(window))
      {
        const Floats difference = Read(source.At(x + dx, y + dy, z + dz)) - centre;
        const Floats apart = difference * perLevel;
        const Floats exponent =
          hn::MulAdd(All(-0.5F), apart * apart, All(perDistance * static_cast<float>(dx * dx + dy * dy + dz * dz)));
        const Floats weight = hn::Exp(FloatTag(), hn::IfThenElse(exponent > All(-30), exponent, All(-30)));
        weights = weights + weight;
        sum = hn::MulAdd(weight, difference, sum);
      }
      Write(result.At(x, y, z), centre + sum / weights);
    }
  }
}
} // namespace despeckle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace despeckle
{
HWY_EXPORT(ApplyExactBilateral);

void
ApplyExactBilateral(const Plane & source, const Bilateral::Settings & settings, Coordinate radius, const Plane & result)
{
  HWY_DYNAMIC_DISPATCH(ApplyExactBilateral)(source, settings, radius, result);
}
} // namespace despeckle
#endif
