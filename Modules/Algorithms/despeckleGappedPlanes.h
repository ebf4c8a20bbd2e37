#ifndef despeckleGappedPlanes_h
#define despeckleGappedPlanes_h

#include "despecklePlane.h"

#include <cmath>
#include <limits>

// Arithmetic on small, whole pictures, in which NaN is a gap. Each result is new.
namespace despeckle
{
constexpr float Gap = std::numeric_limits<float>::quiet_NaN();

inline float
OrZero(float value)
{
  return std::isnan(value) ? 0 : value;
}

/** `function` of the sources, pixel by pixel. */
template <typename TFunction, typename... TPlanes>
Plane
Mapped(Workspace & workspace, const TFunction & function, const Plane & first, const TPlanes &... others)
{
  const Plane result = workspace.NewPlane(first.box);
  const auto  mapRow = [&, width = first.box.Size(0)](float * __restrict values, const auto *... rows) {
    for (Coordinate x = 0; x < width; ++x)
    {
      values[x] = function(rows[x]...);
    }
  };
  for (const Index row : Rows(first.box))
  {
    mapRow(result.At(row), first.At(row), others.At(row)...);
  }
  return result;
}

Plane
Filled(const Box & box, float value, Workspace & workspace);

/** Bordered with gaps, for Warp(). */
Plane
Halved(const Plane & source, Workspace & workspace);

Plane
Doubled(const Plane & source, float factor, Workspace & workspace);

/** Under a triangle that reaches `radius` to each side. It sees zeros beyond the picture, and must see no gap. */
Plane
Blurred(const Plane & source, Coordinate radius, Workspace & workspace);

/** The same over all that is no gap. It is a gap only where all around is. */
Plane
MeanAround(const Plane & source, Coordinate radius, Workspace & workspace);
} // namespace despeckle

#endif
