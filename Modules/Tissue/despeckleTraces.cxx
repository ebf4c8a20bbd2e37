#include "despeckleTraces.h"

#include <numeric>

namespace despeckle
{
namespace
{
constexpr Coordinate LowestTrace = 32;

/** A trace shows at least a heartbeat, and the network may take a narrower strip of a scan for one. */
constexpr Coordinate NarrowestTrace = 96;

/** A part of a piece's bounds, and by how many pixels trace outweighs scan in it. */
struct Side
{
  Box        box;
  Coordinate lead{};
};

/** Beyond the row, or the column, that best divides the two. Time runs across, so a trace is never above its scan. */
Side
SideOfTrace(const Component & piece, const ScreenSegmentation & segmentation, Coordinate weight)
{
  const Box &                            bounds = piece.bounds;
  std::array<std::vector<Coordinate>, 2> leads{ std::vector<Coordinate>(bounds.Size(0)),
                                                std::vector<Coordinate>(bounds.Size(1)) };
  for (const BitImage::Run & run : piece.runs)
  {
    // The network decides in cells of four pixels.
    for (Coordinate x = run.begin; x < run.end; x += 4)
    {
      const BitImage::Run cell{ run.y, x, std::min(x + 4, run.end) };
      const Coordinate    lead = weight * segmentation.trace.CountIn(cell) - segmentation.scan.CountIn(cell);
      leads[0][(cell.begin + cell.end) / 2 - bounds.lower[0]] += lead;
      leads[1][run.y - bounds.lower[1]] += lead;
    }
  }
  const Coordinate whole = std::accumulate(leads[1].begin(), leads[1].end(), Coordinate());
  Side             best;
  for (const auto & [axis, isFromEnd] : { std::pair(1U, true), std::pair(0U, true), std::pair(0U, false) })
  {
    Side             side{ bounds };
    const Coordinate length = bounds.Size(axis);
    for (Coordinate taken = 1; taken <= length; ++taken)
    {
      side.lead += leads[axis][isFromEnd ? length - taken : taken - 1];
      (isFromEnd ? side.box.lower : side.box.upper)[axis] = bounds.lower[axis] + (isFromEnd ? length - taken : taken);
      // What is left beside a trace must be a scan beyond doubt, or a quiet stretch of the trace would be filtered.
      const Coordinate left = length - taken;
      const bool       fits = axis == 1
                                ? taken >= std::min(length, LowestTrace)
                                : std::min(taken, left) >= NarrowestTrace && 3 * (side.lead - whole) > left * bounds.Size(1);
      if (fits && side.lead > best.lead)
      {
        best = side;
      }
    }
  }
  return best;
}

Component
PartOf(const Component & piece, const Box & box)
{
  Component part;
  for (const BitImage::Run & run : piece.runs)
  {
    if (const Box own = run.Bounds().Intersection(box); !own.Empty())
    {
      part.Add({ run.y, own.lower[0], own.upper[0] });
    }
  }
  return part;
}
} // namespace

BitImage
WithoutTraces(const ScreenSegmentation & segmentation, Hints::Shows shows)
{
  BitImage both = segmentation.scan | segmentation.trace;
  if (shows == Hints::Shows::Scan || segmentation.trace.Count() == 0)
  {
    return both;
  }
  const std::vector<Component> pieces = FindComponents(both);
  BitImage                     traces(both.Bounds());
  for (const Component & piece : pieces)
  {
    const Box       side = SideOfTrace(piece, segmentation, shows == Hints::Shows::ScanAndTrace ? 3 : 1).box;
    const Component trace = PartOf(piece, side);
    trace.AddTo(traces);
    // A trace runs on sideways, over black, to whatever else lies in its rows.
    for (const Component & other : pieces)
    {
      const Box rows = trace.bounds.Grown({ 0, LowestTrace, 0 }).WithAxisOf(other.bounds, 0);
      if (side.Size(0) == piece.bounds.Size(0) && 4 * other.area < trace.area && rows.Contains(other.bounds))
      {
        other.AddTo(traces);
      }
    }
  }
  return both - traces;
}
} // namespace despeckle
