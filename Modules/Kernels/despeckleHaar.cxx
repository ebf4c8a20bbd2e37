#include "despeckleHaar.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "despeckleHaar.cxx"
#include <hwy/foreach_target.h>

#include "despeckleHaar-inl.h"

HWY_BEFORE_NAMESPACE();
namespace despeckle::HWY_NAMESPACE
{
/** A band may be null. */
HWY_INLINE void
AnalyzeHaarRow(const float * top, const float * bottom, Coordinate step, Coordinate width, std::array<float *, 4> bands)
{
  for (Coordinate x = 0; x < width; x += LaneCount())
  {
    const auto keep = [x](float * band, Floats values) HWY_ATTR {
      if (band != nullptr)
      {
        Write(band + x, values);
      }
    };
    const HaarCoefficients found = AnalyzeHaarAt(top + x, bottom + x, step);
    keep(bands[0], found.low);
    keep(bands[1], found.across);
    keep(bands[2], found.down);
    keep(bands[3], found.diagonal);
  }
}

void
AnalyzeHaar(const Plane & source, Coordinate step, const Plane * bands)
{
  const Box box = std::find_if(bands, bands + 4, [](const Plane & band) { return static_cast<bool>(band); })->box;
  for (const Index row : Rows(box))
  {
    std::array<float *, 4> results{};
    for (unsigned band = 0; band < 4; ++band)
    {
      results[band] = bands[band] ? bands[band].At(row) : nullptr;
    }
    const float * top = source.At(row);
    if (bands[1] || bands[2] || bands[3])
    {
      AnalyzeHaarRow(top, top + step * source.rowStride, step, box.Size(0), results);
    }
    else
    {
      // Most calls want no details, and this way the compiler knows.
      AnalyzeHaarRow(top, top + step * source.rowStride, step, box.Size(0), { results[0] });
    }
  }
}

void
SynthesizeHaar(const Plane * bands, Coordinate step, const Plane & result, Workspace & workspace)
{
  const Workspace::Scope scope(workspace);
  const Coordinate       width = result.box.Size(0);
  const std::array halves{ workspace.NewArray<float>(width + 3 * step), workspace.NewArray<float>(width + 3 * step) };
  for (const auto [left, y, z] : Rows(result.box))
  {
    std::array<HaarTaps, 4> taps{};
    for (unsigned band = 0; band < 4; ++band)
    {
      taps[band] = TapsFrom(bands[band].At(left - 2 * step, y - 2 * step, z), step * bands[band].rowStride);
    }
    SynthesizeHaarRow(taps, step, { 0, width }, halves, result.At(left, y, z));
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
