#include "despeckleTraces.h"

namespace despeckle
{
namespace
{
constexpr Coordinate LowestTrace = 32;

/** The part of a piece below the row that best divides scan from trace. */
Component
TraceOf(const Component & piece, const ScreenSegmentation & segmentation, Coordinate weight)
{
  Coordinate lead = 0;
  Coordinate bestLead = 0;
  Coordinate first = piece.bounds.upper[1];
  for (auto run = piece.runs.rbegin(); run != piece.runs.rend(); ++run)
  {
    lead += weight * segmentation.trace.CountIn(*run) - segmentation.scan.CountIn(*run);
    if (lead > bestLead && (run->y + LowestTrace <= piece.bounds.upper[1] || run->y == piece.bounds.lower[1]))
    {
      bestLead = lead;
      first = run->y;
    }
  }
  Component trace;
  for (const BitImage::Run & run : piece.runs)
  {
    if (run.y >= first)
    {
      trace.Add(run);
    }
  }
  return trace;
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
    const Component trace = TraceOf(piece, segmentation, shows == Hints::Shows::ScanAndTrace ? 3 : 1);
    trace.AddTo(traces);
    // A trace runs on sideways, over black, to whatever else lies in its rows.
    for (const Component & other : pieces)
    {
      const Box rows = trace.bounds.Grown({ 0, LowestTrace, 0 }).WithAxisOf(other.bounds, 0);
      if (4 * other.area < trace.area && rows.Contains(other.bounds))
      {
        other.AddTo(traces);
      }
    }
  }
  return both - traces;
}
} // namespace despeckle
