#include "despeckleTraces.h"

#include <cstdlib>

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

/** Whether these echoes are full of speckle that lies across the picture and does not run on. A spectrum's speckle
 * stands upright in a field of black, and an M-mode has lines from one end to the other. */
bool
IsSpeckledLikeTissue(const PixelSpan & picture, const BitImage & echoes)
{
  const Box        bounds = echoes.Extent();
  const Coordinate lag = bounds.Size(0) / 8;
  Coordinate       steeperAcross = 0;
  Coordinate       steps = 0;
  Coordinate       lasting = 0;
  for (const BitImage::Run & run : echoes.Runs())
  {
    const std::uint8_t * own = RowOf(picture, run.y);
    const std::uint8_t * below = RowOf(picture, run.y + 1);
    for (Coordinate x = run.begin; x + lag + 1 < run.end; ++x)
    {
      steeperAcross += std::abs(own[x + 1] - own[x]) - std::abs(below[x] - own[x]);
      const Coordinate slope = SlopeDown(picture, x, run.y);
      steps += slope * slope;
      lasting += slope * SlopeDown(picture, x + lag, run.y);
    }
  }
  return 2 * echoes.Count() > bounds.Count() && steeperAcross < 0 && 8 * lasting < steps;
}
} // namespace

BitImage
WithoutTraces(const PixelSpan & picture, const ScreenSegmentation & segmentation, Hints::Shows shows)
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
  if (shows == Hints::Shows::Unknown && traces.Count() > 0)
  {
    // A trace with no scan beside it is rare, and a wide view of layered tissue is not.
    const BitImage echoes = Where(picture, [](std::uint8_t level) { return level > 10; }).Opened(2, 2);
    if (30 * ((both - traces) & echoes).Count() < (traces & echoes).Count() &&
        IsSpeckledLikeTissue(picture, traces & echoes))
    {
      return both;
    }
  }
  return both - traces;
}
} // namespace despeckle
