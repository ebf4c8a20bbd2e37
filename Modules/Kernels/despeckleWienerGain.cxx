#include "despeckleWienerGain.h"


#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "despeckleWienerGain.cxx"
#include <hwy/foreach_target.h>

#include "despeckleWienerGain-inl.h"

HWY_BEFORE_NAMESPACE();
namespace despeckle::HWY_NAMESPACE
{
/** Sums the squares of the window's rows, column by column. */
HWY_INLINE void
SumSquaredRows(const Plane & source, const Window & window, const Index & row, Coordinate width, float * sums)
{
  const Index      margin = window.Margin();
  const float *    first = source.At(row[0] - margin[0], row[1] - margin[1], row[2] - margin[2]);
  const Coordinate down = window.step * source.rowStride;
  if (window.radius == 1)
  {
    MapRow(width, sums, SumOfSquares, first, first + down, first + 2 * down);
    for (Coordinate z = window.step; z <= 2 * margin[2]; z += window.step)
    {
      const float * deeper = first + z * source.sliceStride;
      MapRow(
        width,
        sums,
        [](Floats total, Floats a, Floats b, Floats c) HWY_ATTR { return total + SumOfSquares(a, b, c); },
        sums,
        deeper,
        deeper + down,
        deeper + 2 * down);
    }
    return;
  }
  for (Coordinate x = 0; x < width; x += LaneCount())
  {
    Floats sum = All(0);
    for (Coordinate z = 0; z <= 2 * margin[2]; z += window.step)
    {
      for (Coordinate k = 0; k <= 2 * window.radius; ++k)
      {
        const Floats value = Read(first + z * source.sliceStride + k * down + x);
        sum = hn::MulAdd(value, value, sum);
      }
    }
    Write(sums + x, sum);
  }
}

template <bool TScales>
HWY_INLINE void
WeighWindows(const NoisyBand & band,
             const Window &    window,
             const Evidence &  evidence,
             float             floor,
             const Plane &     result,
             Workspace &       workspace)
{
  const Workspace::Scope scope(workspace);
  const Coordinate       width = result.box.Size(0);
  const Coordinate       span = 2 * window.Margin()[0];
  auto *                 columnSums = workspace.NewArray<float>(width + span);
  ZoneRows               zones(*band.byPosition, result.box, workspace);
  for (const Index row : Rows(result.box))
  {
    SumSquaredRows(band.coefficients, window, row, width + span, columnSums);
    const NoisyRow noisy{ band.coefficients.At(row),
                          columnSums,
                          zones.Row(row[1], row[2]),
                          band.byGrey.At(row),
                          evidence.plane ? evidence.Given().At(row) : nullptr,
                          evidence.weight > 0 ? evidence.plane.At(row) : nullptr,
                          evidence.weight };
    WeighRow<TScales>(noisy, window, floor, { 0, width }, result.At(row), [](Coordinate) {});
  }
}

void
ApplyWienerGain(const NoisyBand & band,
                const Window &    window,
                const Evidence &  evidence,
                const Plane &     result,
                Workspace &       workspace)
{
  WeighWindows<false>(band, window, evidence, 0, result, workspace);
}

void
ScaleBySignal(const NoisyBand & band,
              const Window &    window,
              const Evidence &  evidence,
              float             floor,
              Workspace &       workspace)
{
  WeighWindows<true>(band, window, evidence, floor, band.byGrey, workspace);
}

void
Reciprocal(const Plane & source, const Plane & result)
{
  MapPixels(
    result, [](Floats value) HWY_ATTR { return All(1) / hn::Max(value, All(1e-30F)); }, source);
}
} // namespace despeckle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace despeckle
{
HWY_EXPORT(ApplyWienerGain);
HWY_EXPORT(ScaleBySignal);
HWY_EXPORT(Reciprocal);

void
ApplyWienerGain(const NoisyBand & band,
                const Window &    window,
                const Evidence &  evidence,
                const Plane &     result,
                Workspace &       workspace)
{
  HWY_DYNAMIC_DISPATCH(ApplyWienerGain)(band, window, evidence, result, workspace);
}

void
ScaleBySignal(const NoisyBand & band,
              const Window &    window,
              const Evidence &  evidence,
              float             floor,
              Workspace &       workspace)
{
  HWY_DYNAMIC_DISPATCH(ScaleBySignal)(band, window, evidence, floor, workspace);
}

void
Reciprocal(const Plane & source, const Plane & result)
{
  HWY_DYNAMIC_DISPATCH(Reciprocal)(source, result);
}
} // namespace despeckle
#endif
