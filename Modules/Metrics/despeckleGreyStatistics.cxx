#include "despeckleGreyStatistics.h"

#include "despeckleLinear.h"
#include "despeckleTileLoader.h"

namespace despeckle
{
Plane
ReadMirrored(const GreyImage & image, const Box & box, Workspace & workspace)
{
  const Plane plane = workspace.NewPlane(box);
  LoadWithGaps({ image.Span() }, image.Bounds(), plane);
  return plane;
}

Plane
ReadSmoothed(const GreyImage & image, const Box & box, double deviation, Workspace & workspace)
{
  const Plane            plane = workspace.NewPlane(box);
  const Workspace::Scope scope(workspace);
  const Taps             taps = Taps::Gaussian(deviation);
  FilterSeparably(ReadMirrored(image, box.Grown(AlongAxes(taps.Last(), 2)), workspace), taps, 2, plane, workspace);
  return plane;
}

void
PairStatistics::Add(double first, double second)
{
  if (!std::isfinite(first + second))
  {
    return;
  }
  m_Count += 1;
  const std::array steps{ first - m_Means[0], second - m_Means[1] };
  const double     share = 1 / m_Count;
  for (unsigned which = 0; which < 2; ++which)
  {
    m_Means[which] += steps[which] * share;
    m_Squares[which] += steps[which] * steps[which] * (1 - share);
  }
  m_Products += steps[0] * steps[1] * (1 - share);
}

double
RangeOf(const GreyImage & image)
{
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
  for (const double level : image.levels)
  {
    lowest = std::isfinite(level) ? std::min(lowest, level) : lowest;
    highest = std::isfinite(level) ? std::max(highest, level) : highest;
  }
  return highest > lowest ? highest - lowest : 1;
}

} // namespace despeckle
