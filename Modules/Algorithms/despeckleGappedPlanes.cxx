#include "despeckleGappedPlanes.h"

#include "despeckleLinear.h"
#include "despeckleResample.h"

#include <functional>

namespace despeckle
{
Plane
Filled(const Box & box, float value, Workspace & workspace)
{
  const Plane plane = workspace.NewPlane(box);
  Fill(plane, value);
  return plane;
}

Plane
Halved(const Plane & source, Workspace & workspace)
{
  const Plane result = NewBordered(source.box.Cells(CellOf(2, 2)), Gap, workspace);
  Halve(source, result);
  SetBorder(result, Gap);
  return result;
}

Plane
Doubled(const Plane & source, float factor, Workspace & workspace)
{
  const Plane result = workspace.NewPlane(source.box.Pixels(CellOf(2, 2)));
  Double(source, factor, result, workspace);
  return result;
}

Plane
Blurred(const Plane & source, Coordinate radius, Workspace & workspace)
{
  Taps triangle{ {}, -radius };
  for (Coordinate k = -radius; k <= radius; ++k)
  {
    triangle.weights.push_back(static_cast<float>(radius + 1 - std::abs(k)) /
                               static_cast<float>((radius + 1) * (radius + 1)));
  }
  const Plane            result = workspace.NewPlane(source.box);
  const Workspace::Scope scope(workspace);
  const Plane            padded = workspace.NewPlane(source.box.Grown(AlongAxes(radius, 2)));
  std::fill_n(padded.first, padded.sliceStride, 0.0F);
  Copy(source, padded.Part(source.box));
  FilterSeparably(padded, triangle, 2, result, workspace);
  return result;
}

Plane
MeanAround(const Plane & source, Coordinate radius, Workspace & workspace)
{
  const Plane values = Mapped(
    workspace, [](float value) { return OrZero(value); }, source);
  const Plane counts = Mapped(
    workspace, [](float value) { return std::isnan(value) ? 0.0F : 1.0F; }, source);
  return Mapped(workspace, std::divides<>(), Blurred(values, radius, workspace), Blurred(counts, radius, workspace));
}
} // namespace despeckle
