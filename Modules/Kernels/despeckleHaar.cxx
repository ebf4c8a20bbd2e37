#include "despeckleHaar.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "despeckleHaar.cxx"
#include <hwy/foreach_target.h>

#include "despeckleSimd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace despeckle::HWY_NAMESPACE
{
void
AnalyzeHaar(const Plane & source, Coordinate step, const Plane * bands)
{
  const Box box = std::find_if(bands, bands + 4, [](const Plane & band) { return static_cast<bool>(band); })->box;
  const Coordinate width = box.Size(0);
  const Floats     quarter = All(0.25F);
  for (const Index row : Rows(box))
  {
    const float *          top = source.At(row);
    const float *          bottom = top + step * source.rowStride;
    std::array<float *, 4> results{};
    for (unsigned band = 0; band < 4; ++band)
    {
      results[band] = bands[band] ? bands[band].At(row) : nullptr;
    }
    for (Coordinate x = 0; x < width; x += LaneCount())
    {
      const Floats leftLow = Read(top + x) + Read(bottom + x);
      const Floats leftHigh = Read(top + x) - Read(bottom + x);
      const Floats rightLow = Read(top + x + step) + Read(bottom + x + step);
      const Floats rightHigh = Read(top + x + step) - Read(bottom + x + step);
      if (results[0] != nullptr)
      {
        Write(results[0] + x, (leftLow + rightLow) * quarter);
      }
      if (results[1] != nullptr)
      {
        Write(results[1] + x, (leftLow - rightLow) * quarter);
      }
      if (results[2] != nullptr)
      {
        Write(results[2] + x, (leftHigh + rightHigh) * quarter);
      }
      if (results[3] != nullptr)
      {
        Write(results[3] + x, (leftHigh - rightHigh) * quarter);
      }
    }
  }
}

/** Eight times the sum by SmoothHaarWeights. */
HWY_INLINE Floats
Join(const float * low, Coordinate lowStep, const float * high, Coordinate highStep)
{
  const Floats outer =
    (Read(low + lowStep) + Read(low - 2 * lowStep)) + (Read(high + highStep) - Read(high - 2 * highStep));
  return hn::MulAdd(
    All(5), Read(high) - Read(high - highStep), hn::MulAdd(All(3), Read(low) + Read(low - lowStep), outer));
}

void
SynthesizeHaar(const Plane * bands, Coordinate step, const Plane & result, Workspace & workspace)
{
  const Workspace::Scope       scope(workspace);
  const Coordinate             width = result.box.Size(0);
  const Coordinate             span = width + 3 * step;
  const std::array<float *, 2> halves{ workspace.NewArray<float>(span), workspace.NewArray<float>(span) };
  for (const auto [left, y, z] : Rows(result.box))
  {
    for (unsigned half = 0; half < 2; ++half)
    {
      const float * low = bands[half].At(left - 2 * step, y, z);
      const float * high = bands[half + 2].At(left - 2 * step, y, z);
      for (Coordinate x = 0; x < span; x += LaneCount())
      {
        Write(halves[half] + x,
              Join(low + x, step * bands[half].rowStride, high + x, step * bands[half + 2].rowStride));
      }
    }
    float * pixels = result.At(left, y, z);
    for (Coordinate x = 0; x < width; x += LaneCount())
    {
      Write(pixels + x, Join(halves[0] + 2 * step + x, step, halves[1] + 2 * step + x, step) * All(1.0F / 64));
    }
  }
}
} // namespace despeckle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace despeckle
{
HWY_EXPORT(AnalyzeHaar);
HWY_EXPORT(SynthesizeHaar);

void
AnalyzeHaar(const Plane & source, Coordinate step, const Plane * bands)
{
  HWY_DYNAMIC_DISPATCH(AnalyzeHaar)(source, step, bands);
}

void
SynthesizeHaar(const Plane * bands, Coordinate step, const Plane & result, Workspace & workspace)
{
  HWY_DYNAMIC_DISPATCH(SynthesizeHaar)(bands, step, result, workspace);
}
} // namespace despeckle
#endif
