// One row of the Wiener gain, for the kernels that walk rows in an order of their own.
#if defined(despeckleWienerGain_inl_h) == defined(HWY_TARGET_TOGGLE)
#ifdef despeckleWienerGain_inl_h
#undef despeckleWienerGain_inl_h
#else
#define despeckleWienerGain_inl_h
#endif

#include "despeckleOutline.h"
#include "despeckleSimd-inl.h"
#include "despeckleWienerGain.h"

HWY_BEFORE_NAMESPACE();
namespace despeckle::HWY_NAMESPACE
{
HWY_INLINE Floats
SumOfSquares(Floats a, Floats b, Floats c)
{
  return hn::MulAdd(c, c, hn::MulAdd(b, b, a * a));
}

struct NoisyRow
{
  const float * coefficients;
  /** The squares of the window's rows, summed down each column, from the window's left edge on. */
  const float *   columnSums;
  ZoneRows::Blend byPosition;
  const float *   byGrey;
  /** Both may be null, or the same. */
  const float * givenEvidence;
  float *       evidence;
  float         evidenceWeight;
};

/** Writes the coefficients times their gains, or with TScales the factors of ScaleBySignal. `alongside(x)` is called
 * for each vector. */
template <bool TScales, typename TAlongside>
HWY_INLINE void
WeighRow(const NoisyRow     row,
         const Window &     window,
         float              floor,
         const ColumnRange  columns,
         float *            result,
         const TAlongside & alongside)
{
  const Coordinate step = window.step;
  const Coordinate side = 2 * window.radius + 1;
  const Floats     perSample = All(1.0F / static_cast<float>(side * side * (window.dimensions > 2 ? side : 1)));
  for (Coordinate x = columns.first; x < columns.end; x += LaneCount())
  {
    alongside(x);
    const float * sums = row.columnSums + x;
    Floats        energy = Read(sums) + Read(sums + step) + Read(sums + 2 * step);
    for (Coordinate k = 3; k < side; ++k)
    {
      energy = energy + Read(sums + k * step);
    }
    const Floats meanSquare = energy * perSample;
    const Floats before = Read(row.byPosition.before + x);
    const Floats grey = Read(row.byGrey + x);
    const Floats precision = hn::MulAdd(All(row.byPosition.share), Read(row.byPosition.after + x) - before, before) *
                             (TScales ? grey * grey : grey);
    const Floats ratio = hn::Max(
      hn::MulAdd(meanSquare, precision, row.givenEvidence != nullptr ? Read(row.givenEvidence + x) : All(0)), All(1));
    const Floats gain = All(1) - All(1) / ratio;
    const Floats coefficient = Read(row.coefficients + x);
    Write(result + x, TScales ? grey * (All(floor) + hn::Sqrt(ratio - All(1))) : coefficient * gain);
    if (row.evidence != nullptr)
    {
      Write(row.evidence + x,
            gain * gain * hn::MulAdd(coefficient, coefficient, meanSquare) * (precision * All(row.evidenceWeight / 2)));
    }
  }
}
} // namespace despeckle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
