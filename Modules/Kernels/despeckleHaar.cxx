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

void
SynthesizeHaar(const Plane * bands, Coordinate step, const Plane & result)
{
  const Coordinate width = result.box.Size(0);
  for (const Index row : Rows(result.box))
  {
    std::array<const float *, 4> own{};
    std::array<const float *, 4> above{};
    for (unsigned band = 0; band < 4; ++band)
    {
      own[band] = bands[band].At(row);
      above[band] = own[band] - step * bands[band].rowStride;
    }
    const auto joinRows = [&](unsigned low, Coordinate x) HWY_ATTR {
      return (Read(own[low] + x) + Read(above[low] + x)) + (Read(own[low + 2] + x) - Read(above[low + 2] + x));
    };
    float * pixels = result.At(row);
    for (Coordinate x = 0; x < width; x += LaneCount())
    {
      Write(pixels + x,
            ((joinRows(0, x) + joinRows(0, x - step)) + (joinRows(1, x) - joinRows(1, x - step))) * All(0.25F));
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
SynthesizeHaar(const Plane * bands, Coordinate step, const Plane & result)
{
  HWY_DYNAMIC_DISPATCH(SynthesizeHaar)(bands, step, result);
}
} // namespace despeckle
#endif
