#include "despeckleHaarWiener.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "despeckleHaarWiener.cxx"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>

#include "despeckleHaar-inl.h"
#include "despeckleWienerGain-inl.h"

HWY_BEFORE_NAMESPACE();
namespace despeckle::HWY_NAMESPACE
{
/** The last rows of each detail band, the oldest first. */
template <std::size_t VRows>
struct LastRows
{
  LastRows(Coordinate width, Workspace & workspace)
  {
    for (auto & band : bands)
    {
      std::generate(band.begin(), band.end(), [&] { return workspace.NewArray<float>(width); });
    }
  }

  /** The oldest row of each band becomes the room for its newest. */
  void
  Advance()
  {
    for (auto & band : bands)
    {
      float * oldest = band[0];
      for (std::size_t k = 1; k < VRows; ++k)
      {
        band[k - 1] = band[k];
      }
      band.back() = oldest;
    }
  }

  std::array<std::array<float *, VRows>, 3> bands{};
};

/** The processor cannot foresee a row that lies a whole step further down. */
HWY_INLINE void
AskForNext(const Plane & plane, Index row, Coordinate step, Coordinate width)
{
  row[1] += step;
  for (Coordinate x = 0; x < width && row[1] < plane.box.upper[1]; x += MaximumLanes)
  {
    hwy::Prefetch(plane.At(row) + x);
  }
}

void
FilterHaarLevel(const NoisyHaarLevel & level, const Plane & result, Workspace & workspace)
{
  const Workspace::Scope scope(workspace);
  const Coordinate       step = level.step;
  const Window           window{ 1, step, 2 };
  const Box              weighed = result.box.Grown(AlongAxes(2 * step, 2), AlongAxes(step, 2));
  const Box              analysed = weighed.Grown(window.Margin());
  const Coordinate       left = weighed.lower[0];
  const Coordinate       width = weighed.Size(0);
  LastRows<3>            details(analysed.Size(0), workspace);
  LastRows<4>            scaled(width, workspace);
  const std::array       spare{ workspace.NewArray<float>(analysed.Size(0)), workspace.NewArray<float>(width) };
  std::array             zones{ ZoneRows(level.byPosition[0], weighed, workspace),
                    ZoneRows(level.byPosition[1], weighed, workspace),
                    ZoneRows(level.byPosition[2], weighed, workspace) };

  const auto analyse = [&](Coordinate y, Coordinate z) HWY_ATTR {
    details.Advance();
    AskForNext(level.source, { left - step, y + step, z }, step, analysed.Size(0) + step);
    const float * top = level.source.At(left - step, y, z);
    AnalyzeHaarRow(top,
                   top + step * level.source.rowStride,
                   step,
                   analysed.Size(0),
                   { nullptr, details.bands[0][2], details.bands[1][2], details.bands[2][2] });
  };
  const auto weigh = [&](const Index & row) HWY_ATTR {
    const auto [columnSums, byGrey] = spare;
    scaled.Advance();
    AskForNext(level.levels, row, step, width);
    LookUp(*level.byGrey, level.levels, { byGrey, BoxAt(row).WithAxisOf(weighed, 0) });
    for (unsigned band = 0; band < 3; ++band)
    {
      const auto [above, middle, below] = details.bands[band];
      const auto & [evidence, weight] = level.evidence[band];
      AskForNext(evidence, row, step, width);
      MapRow(analysed.Size(0), columnSums, SumOfSquares, above, middle, below);
      WeighRow<false>({ middle + step, columnSums, zones[band].Row(row[1], row[2]), byGrey, evidence.At(row), weight },
                      window,
                      0,
                      width,
                      scaled.bands[band][3]);
    }
  };
  const auto synthesise = [&](Coordinate y, Coordinate z) HWY_ATTR {
    std::array<HaarTaps, 4> bands{ TapsFrom(level.low.At(left, y - 2 * step, z), step * level.low.rowStride) };
    for (unsigned band = 0; band < 3; ++band)
    {
      std::copy_n(scaled.bands[band].begin(), 4, bands[band + 1].begin());
    }
    AskForNext(level.low, { left, y + step, z }, step, width);
    AskForNext(result, { result.box.lower[0], y, z }, step, result.box.Size(0));
    SynthesizeHaarRow(bands, step, result.box.Size(0), spare, result.At(result.box.lower[0], y, z));
  };

  // All taps lie whole steps apart, so a walk down every step-th row needs only the few rows before it.
  for (const auto [unused, first, z] : Rows(Box::OfSize(1, step).Shifted(analysed.lower).WithAxisOf(analysed, 2)))
  {
    for (Coordinate y = first; y < analysed.upper[1]; y += step)
    {
      analyse(y, z);
      if (y - step >= weighed.lower[1])
      {
        weigh({ left, y - step, z });
      }
      if (y - 2 * step >= result.box.lower[1])
      {
        synthesise(y - 2 * step, z);
      }
    }
  }
}
} // namespace despeckle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace despeckle
{
HWY_EXPORT(FilterHaarLevel);

void
FilterHaarLevel(const NoisyHaarLevel & level, const Plane & result, Workspace & workspace)
{
  HWY_DYNAMIC_DISPATCH(FilterHaarLevel)(level, result, workspace);
}
} // namespace despeckle
#endif
