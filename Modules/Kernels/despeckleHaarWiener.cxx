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

/** The processor cannot foresee a row that lies a whole step further down, so the loops ask for it as they go. */
HWY_INLINE const float *
NextRow(const Plane & plane, Index row, Coordinate step)
{
  row[1] = std::clamp(row[1] + step, plane.box.lower[1], plane.box.upper[1] - 1);
  return plane.At(row);
}

void
FilterHaarLevel(const NoisyHaarLevel & level, const Outline & outline, const Plane & result, Workspace & workspace)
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
  const Plane            columnSums = workspace.NewPlane(Box::OfSize(analysed.Size(0), 3));
  const std::array       spare{ workspace.NewArray<float>(width), workspace.NewArray<float>(width) };
  std::array             zones{ ZoneRows(level.byPosition[0], weighed, workspace),
                    ZoneRows(level.byPosition[1], weighed, workspace),
                    ZoneRows(level.byPosition[2], weighed, workspace) };

  // From a whole vector on.
  const auto columnsOf = [&outline](const Box & box, Coordinate y) {
    const auto [first, end] = outline.Columns(box, y);
    return ColumnRange{ first / MaximumLanes * MaximumLanes, end };
  };
  const auto analyse = [&](Coordinate y, Coordinate z) HWY_ATTR {
    details.Advance();
    const float *     top = level.source.At(left - step, y, z);
    const float *     bottom = top + step * level.source.rowStride;
    const float *     next = NextRow(level.source, { left - step, y + step, z }, step);
    const auto        rows = details.bands;
    const std::array  sums{ columnSums.At(0, 0, 0), columnSums.At(0, 1, 0), columnSums.At(0, 2, 0) };
    const ColumnRange columns = columnsOf(analysed, y);
    for (Coordinate x = columns.first; x < columns.end; x += LaneCount())
    {
      const auto keep = [&](unsigned band, Floats values) HWY_ATTR {
        Write(rows[band][2] + x, values);
        Write(sums[band] + x, SumOfSquares(Read(rows[band][0] + x), Read(rows[band][1] + x), values));
      };
      hwy::Prefetch(next + x);
      const HaarCoefficients found = AnalyzeHaarAt(top + x, bottom + x, step);
      keep(0, found.across);
      keep(1, found.down);
      keep(2, found.diagonal);
    }
  };
  const auto weigh = [&](const Index & row) HWY_ATTR {
    float * byGrey = spare[0];
    scaled.Advance();
    const ColumnRange columns = columnsOf(weighed, row[1]);
    LookUp(*level.byGrey,
           level.levels,
           { byGrey + columns.first, BoxAt(row).Grown({ -columns.first, 0, 0 }, { columns.end - 1, 0, 0 }) });
    const std::array upcoming{ NextRow(level.levels, row, step),
                               NextRow(level.low, row, 0),
                               NextRow(result, { result.box.lower[0], row[1], row[2] }, -step) };
    for (unsigned band = 0; band < 3; ++band)
    {
      const Evidence & evidence = level.evidence[band];
      const auto ask = [first = NextRow(evidence.plane, row, step), second = upcoming[band]](Coordinate x) HWY_ATTR {
        hwy::Prefetch(first + x);
        hwy::Prefetch(second + x);
      };
      const NoisyRow noisy{ details.bands[band][1] + step,
                            columnSums.At(0, band, 0),
                            zones[band].Row(row[1], row[2]),
                            byGrey,
                            evidence.Given().At(row),
                            evidence.weight > 0 ? evidence.plane.At(row) : nullptr,
                            evidence.weight };
      WeighRow<false>(noisy, window, 0, columns, scaled.bands[band][3], ask);
    }
  };
  const auto synthesise = [&](Coordinate y, Coordinate z) HWY_ATTR {
    std::array<HaarTaps, 4> bands{ TapsFrom(level.low.At(left, y - 2 * step, z), step * level.low.rowStride) };
    for (unsigned band = 0; band < 3; ++band)
    {
      std::copy_n(scaled.bands[band].begin(), 4, bands[band + 1].begin());
    }
    SynthesizeHaarRow(bands, step, columnsOf(result.box, y), spare, result.At(result.box.lower[0], y, z));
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
FilterHaarLevel(const NoisyHaarLevel & level, const Outline & outline, const Plane & result, Workspace & workspace)
{
  HWY_DYNAMIC_DISPATCH(FilterHaarLevel)(level, outline, result, workspace);
}
} // namespace despeckle
#endif
