#include "despeckleRgb.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "despeckleRgb.cxx"
#include <hwy/foreach_target.h>

#include "despeckleSimd-inl.h"

// Plain loops. The compiler makes vectors of them on each target that can shuffle bytes.
HWY_BEFORE_NAMESPACE();
namespace despeckle::HWY_NAMESPACE
{
HWY_INLINE std::uint8_t
           Excess(std::uint8_t value, std::uint8_t over)
{
  return static_cast<std::uint8_t>(std::max(value, over) - over);
}

void
YbrToRgb(const std::uint8_t * ybr, Coordinate count, bool partial, std::uint8_t * rgb)
{
  const double             chromaScale = partial ? 255.0 / 224 : 1;
  const auto               fixed = [](double factor) { return static_cast<int>(factor * 65536); };
  const int                black = partial ? 16 : 0;
  const int                perLuma = fixed(partial ? 255.0 / 219 : 1);
  const std::array<int, 4> weights{
    fixed(1.402 * chromaScale), fixed(0.344136 * chromaScale), fixed(0.714136 * chromaScale), fixed(1.772 * chromaScale)
  };
  const auto toByte = [](int value) { return static_cast<std::uint8_t>(std::min(std::max(value >> 16, 0), 255)); };
  for (Coordinate k = 0; k < count; ++k)
  {
    const int luma = (ybr[3 * k] - black) * perLuma + 32768;
    const int blue = ybr[3 * k + 1] - 128;
    const int red = ybr[3 * k + 2] - 128;
    rgb[3 * k] = toByte(luma + weights[0] * red);
    rgb[3 * k + 1] = toByte(luma - weights[1] * blue - weights[2] * red);
    rgb[3 * k + 2] = toByte(luma + weights[3] * blue);
  }
}

void
ComputeLuma(const std::uint8_t * rgb, Coordinate count, std::uint8_t * luma)
{
  for (Coordinate k = 0; k < count; ++k)
  {
    luma[k] = LumaOf(rgb + 3 * k);
  }
}

void
DistancesFromGrey(const std::uint8_t * rgb, const std::uint8_t * luma, Coordinate count, std::uint8_t * distances)
{
  for (Coordinate k = 0; k < count; ++k)
  {
    const std::uint8_t higher = std::max(rgb[3 * k], rgb[3 * k + 1]);
    const std::uint8_t lower = std::min(rgb[3 * k], rgb[3 * k + 1]);
    const std::uint8_t above = Excess(std::max(higher, rgb[3 * k + 2]), luma[k]);
    const std::uint8_t below = Excess(luma[k], std::min(lower, rgb[3 * k + 2]));
    distances[k] = std::max(above, below);
  }
}

void
AddChange(const std::uint8_t * before, const std::uint8_t * after, Coordinate count, std::uint8_t * rgb)
{
  for (Coordinate k = 0; k < count; ++k)
  {
    const std::uint8_t rise = Excess(after[k], before[k]);
    const std::uint8_t fall = Excess(before[k], after[k]);
    const auto         room = static_cast<std::uint8_t>(255 - rise);
    for (Coordinate channel = 0; channel < 3; ++channel)
    {
      rgb[3 * k + channel] = static_cast<std::uint8_t>(std::min(Excess(rgb[3 * k + channel], fall), room) + rise);
    }
  }
}
} // namespace despeckle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace despeckle
{
HWY_EXPORT(YbrToRgb);
HWY_EXPORT(ComputeLuma);
HWY_EXPORT(DistancesFromGrey);
HWY_EXPORT(AddChange);

void
YbrToRgb(const std::uint8_t * ybr, Coordinate count, bool partial, std::uint8_t * rgb)
{
  HWY_DYNAMIC_DISPATCH(YbrToRgb)(ybr, count, partial, rgb);
}

void
ComputeLuma(const std::uint8_t * rgb, Coordinate count, std::uint8_t * luma)
{
  HWY_DYNAMIC_DISPATCH(ComputeLuma)(rgb, count, luma);
}

void
DistancesFromGrey(const std::uint8_t * rgb, const std::uint8_t * luma, Coordinate count, std::uint8_t * distances)
{
  HWY_DYNAMIC_DISPATCH(DistancesFromGrey)(rgb, luma, count, distances);
}

void
AddChange(const std::uint8_t * before, const std::uint8_t * after, Coordinate count, std::uint8_t * rgb)
{
  HWY_DYNAMIC_DISPATCH(AddChange)(before, after, count, rgb);
}
} // namespace despeckle
#endif
