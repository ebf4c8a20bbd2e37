#include "despeckleThreshold.h"


#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "despeckleThreshold.cxx"
#include <hwy/foreach_target.h>

#include "despeckleSimd-inl.h"
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace despeckle::HWY_NAMESPACE
{
template <typename TGain>
HWY_INLINE void
ApplyGain(const Plane & coefficients, const Plane & scale, const Plane & result, const TGain & gainOf)
{
  MapPixels(
    result,
    [&](Floats value, Floats factor) HWY_ATTR { return value * gainOf(hn::Abs(value) * factor); },
    coefficients,
    scale);
}

void
ShrinkWithDeadZone(const Plane & coefficients, const Plane & scale, float threshold, float shift, const Plane & result)
{
  const float deadZone = std::max(threshold, shift);
  ApplyGain(coefficients, scale, result, [=](Floats u) HWY_ATTR {
    return hn::IfThenElseZero(u > All(deadZone), All(1) - All(shift) / u);
  });
}

void
ShrinkExponentially(const Plane & coefficients, const Plane & scale, float threshold, float rate, const Plane & result)
{
  // Gains below exp(-30) would soon make denormal numbers, which are slow.
  ApplyGain(coefficients, scale, result, [=](Floats u) HWY_ATTR {
    const Floats exponent = hn::IfThenElseZero(u < All(threshold), All(rate) * (u - All(threshold)));
    return hn::Exp(FloatTag(), hn::Max(exponent, All(-30)));
  });
}

void
ShrinkByPolynomial(const Plane & coefficients, const Plane & scale, float threshold, const Plane & result)
{
  const float inverse = 1 / std::max(threshold, 1e-10F);
  ApplyGain(coefficients, scale, result, [=](Floats u) HWY_ATTR {
    const Floats ratio = u * All(inverse);
    return hn::IfThenElse(ratio > All(1), All(1) - All(2.0F / 3) / ratio, ratio * ratio * All(1.0F / 3));
  });
}

void
Mix(const Plane & first, const Plane & second, const Plane & share, const Plane & result)
{
  MapPixels(
    result, [](Floats a, Floats b, Floats part) HWY_ATTR { return hn::MulAdd(part, b - a, a); }, first, second, share);
}
} // namespace despeckle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace despeckle
{
HWY_EXPORT(ShrinkWithDeadZone);
HWY_EXPORT(ShrinkExponentially);
HWY_EXPORT(ShrinkByPolynomial);
HWY_EXPORT(Mix);

void
ShrinkWithDeadZone(const Plane & coefficients, const Plane & scale, float threshold, float shift, const Plane & result)
{
  HWY_DYNAMIC_DISPATCH(ShrinkWithDeadZone)(coefficients, scale, threshold, shift, result);
}

void
ShrinkExponentially(const Plane & coefficients, const Plane & scale, float threshold, float rate, const Plane & result)
{
  HWY_DYNAMIC_DISPATCH(ShrinkExponentially)(coefficients, scale, threshold, rate, result);
}

void
ShrinkByPolynomial(const Plane & coefficients, const Plane & scale, float threshold, const Plane & result)
{
  HWY_DYNAMIC_DISPATCH(ShrinkByPolynomial)(coefficients, scale, threshold, result);
}

void
Mix(const Plane & first, const Plane & second, const Plane & share, const Plane & result)
{
  HWY_DYNAMIC_DISPATCH(Mix)(first, second, share, result);
}
} // namespace despeckle
#endif
