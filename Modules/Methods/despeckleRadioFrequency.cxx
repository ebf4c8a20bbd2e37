#include "despeckleRadioFrequency.h"

#include "despecklePlane.h"

namespace despeckle
{
namespace
{
/** Of every eighth line along the axis, about zero. */
double
Autocorrelation(const Plane & values, unsigned axis, Coordinate lag)
{
  constexpr Coordinate lineStep = 8;
  const unsigned       across = 1 - axis;
  const Coordinate     stride = axis == 0 ? 1 : values.rowStride;
  double               products = 0;
  double               squares = 0;
  for (Index start = values.box.lower; start[across] < values.box.upper[across]; start[across] += lineStep)
  {
    const float * line = values.At(start);
    for (Coordinate k = 0; k + lag < values.box.Size(axis); ++k)
    {
      products += static_cast<double>(line[k * stride]) * line[(k + lag) * stride];
      squares += static_cast<double>(line[k * stride]) * line[k * stride];
    }
  }
  return squares > 0 ? products / squares : 0;
}
} // namespace

bool
LooksLikeRadioFrequency(const ImageView & view, const Box & slice)
{
  Workspace   workspace;
  const Plane values = workspace.NewPlane(slice);
  Coordinate  negatives = 0;
  for (const Index row : Rows(slice))
  {
    float * first = values.At(row);
    view.Read(row, slice.Size(0), first);
    // Roots keep the strong echoes near the probe from outweighing the rest.
    std::transform(first, first + slice.Size(0), first, [](float value) {
      return std::isnan(value) ? 0 : std::copysign(std::sqrt(std::abs(value)), value);
    });
    negatives += std::count_if(first, first + slice.Size(0), [](float value) { return value < 0; });
  }
  // A picture in decibels, or a normalised one, is negative too. But only a wave opposes itself half a period on.
  constexpr Coordinate longestHalfPeriod = 16;
  constexpr Coordinate shortestLine = 128;
  for (unsigned axis = 0; axis < 2 && negatives * 10 > slice.Count(); ++axis)
    for (Coordinate lag = 1; lag <= longestHalfPeriod && slice.Size(axis) >= shortestLine; ++lag)
      if (Autocorrelation(values, axis, lag) < -0.17)
        return true;
  return false;
}
} // namespace despeckle
