// Parts of the undecimated Haar transform, for the kernels that walk rows in an order of their own.
#if defined(despeckleHaar_inl_h) == defined(HWY_TARGET_TOGGLE)
#ifdef despeckleHaar_inl_h
#undef despeckleHaar_inl_h
#else
#define despeckleHaar_inl_h
#endif

#include "despeckleOutline.h"
#include "despeckleSimd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace despeckle::HWY_NAMESPACE
{
struct HaarCoefficients
{
  Floats low;
  Floats across;
  Floats down;
  Floats diagonal;
};

/** `bottom` lies a step below `top`. */
HWY_INLINE HaarCoefficients
AnalyzeHaarAt(const float * top, const float * bottom, Coordinate step)
{
  const Floats quarter = All(0.25F);
  const Floats leftLow = Read(top) + Read(bottom);
  const Floats leftHigh = Read(top) - Read(bottom);
  const Floats rightLow = Read(top + step) + Read(bottom + step);
  const Floats rightHigh = Read(top + step) - Read(bottom + step);
  return { (leftLow + rightLow) * quarter,
           (leftLow - rightLow) * quarter,
           (leftHigh + rightHigh) * quarter,
           (leftHigh - rightHigh) * quarter };
}

/** What synthesis reads of a band along one axis: from two steps before the result to one after it. */
using HaarTaps = std::array<const float *, 4>;

HWY_INLINE HaarTaps
TapsFrom(const float * first, Coordinate step)
{
  return { first, first + step, first + 2 * step, first + 3 * step };
}

/** Eight times the sum by SmoothHaarWeights. */
HWY_INLINE Floats
Join(const HaarTaps & low, const HaarTaps & high, Coordinate x)
{
  const Floats outer = (Read(low[3] + x) + Read(low[0] + x)) + (Read(high[3] + x) - Read(high[0] + x));
  return hn::MulAdd(
    All(5), Read(high[2] + x) - Read(high[1] + x), hn::MulAdd(All(3), Read(low[2] + x) + Read(low[1] + x), outer));
}

/** The rows of the bands start two steps left of the result, and `halves` are as long. */
HWY_INLINE void
SynthesizeHaarRow(const std::array<HaarTaps, 4> & bands,
                  Coordinate                      step,
                  const ColumnRange               columns,
                  const std::array<float *, 2> &  halves,
                  float *                         result)
{
  for (unsigned half = 0; half < 2; ++half)
  {
    const HaarTaps low = bands[half];
    const HaarTaps high = bands[half + 2];
    float *        joined = halves[half];
    for (Coordinate x = columns.first; x < columns.end + 3 * step; x += LaneCount())
    {
      Write(joined + x, Join(low, high, x));
    }
  }
  const HaarTaps low = TapsFrom(halves[0], step);
  const HaarTaps high = TapsFrom(halves[1], step);
  for (Coordinate x = columns.first; x < columns.end; x += LaneCount())
  {
    Write(result + x, Join(low, high, x) * All(1.0F / 64));
  }
}
} // namespace despeckle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
