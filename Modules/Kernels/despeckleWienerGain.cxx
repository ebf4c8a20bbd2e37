#include "despeckleWienerGain.h"


#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "despeckleWienerGain.cxx"
#include <hwy/foreach_target.h>

#include "despeckleSimd-inl.h"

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
    const auto sum = [](Floats a, Floats b, Floats c) HWY_ATTR { return hn::MulAdd(c, c, hn::MulAdd(b, b, a * a)); };
    MapRow(width, sums, sum, first, first + down, first + 2 * down);
    for (Coordinate z = window.step; z <= 2 * margin[2]; z += window.step)
    {
      const float * deeper = first + z * source.sliceStride;
      MapRow(
        width,
        sums,
        [&](Floats total, Floats a, Floats b, Floats c) HWY_ATTR { return total + sum(a, b, c); },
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

/** Writes the coefficients times their gains, or with TScales the factors of ScaleBySignal. */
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
  const Coordinate       step = window.step;
  const Coordinate       side = 2 * window.radius + 1;
  const Coordinate       span = (side - 1) * step;
  const Floats           perSample = All(1.0F / static_cast<float>(side * side * (window.dimensions > 2 ? side : 1)));
  auto *                 columnSums = workspace.NewArray<float>(width + span);
  ZoneRows               zones(*band.byPosition, result.box, workspace);
  for (const Index row : Rows(result.box))
  {
    SumSquaredRows(band.coefficients, window, row, width + span, columnSums);
    const ZoneRows::Blend zone = zones.Row(row[1], row[2]);
    const float *         coefficients = band.coefficients.At(row);
    const float *         byGrey = band.byGrey.At(row);
    float *               evidenceRow = evidence.plane ? evidence.plane.At(row) : nullptr;
    float *               resultRow = result.At(row);
    for (Coordinate x = 0; x < width; x += LaneCount())
    {
      Floats energy = Read(columnSums + x) + Read(columnSums + x + step) + Read(columnSums + x + 2 * step);
      for (Coordinate k = 3; k < side; ++k)
      {
        energy = energy + Read(columnSums + x + k * step);
      }
      const Floats meanSquare = energy * perSample;
      const Floats before = Read(zone.before + x);
      const Floats grey = Read(byGrey + x);
      const Floats precision =
        hn::MulAdd(All(zone.share), Read(zone.after + x) - before, before) * (TScales ? grey * grey : grey);
      const Floats ratio =
        hn::Max(hn::MulAdd(meanSquare, precision, evidenceRow != nullptr ? Read(evidenceRow + x) : All(0)), All(1));
      const Floats gain = All(1) - All(1) / ratio;
      const Floats coefficient = Read(coefficients + x);
      Write(resultRow + x, TScales ? grey * (All(floor) + hn::Sqrt(ratio - All(1))) : coefficient * gain);
      if (evidenceRow != nullptr)
      {
        Write(evidenceRow + x,
              gain * gain * hn::MulAdd(coefficient, coefficient, meanSquare) * (precision * All(evidence.weight / 2)));
      }
    }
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
