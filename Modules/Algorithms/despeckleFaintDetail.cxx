#include "despeckleFaintDetail.h"

#include "despeckleBlocks.h"
#include "despeckleLinear.h"
#include "despecklePointwise.h"

#include <cmath>

namespace despeckle
{
namespace
{
Plane
Mirrored(const Plane & source, const Box & box, Workspace & workspace)
{
  const Plane result = workspace.NewPlane(box);
  const Box   inside = source.box.Intersection(box);
  const auto  mirrored = [&](Coordinate place, unsigned axis) {
    return source.box.lower[axis] + Mirror(place - source.box.lower[axis], source.box.Size(axis));
  };
  for (const auto [left, y, z] : Rows(box))
  {
    std::copy_n(source.At(inside.lower[0], mirrored(y, 1), z), inside.Size(0), result.At(inside.lower[0], y, z));
    for (const auto & [first, end] : { std::pair(left, inside.lower[0]), std::pair(inside.upper[0], box.upper[0]) })
    {
      for (Coordinate x = first; x < end; ++x)
      {
        *result.At(x, y, z) = *source.At(mirrored(x, 0), mirrored(y, 1), z);
      }
    }
  }
  return result;
}

/** Each square's `join(topLeft, topRight, bottomLeft, bottomRight)`. */
template <typename TJoin>
Plane
BySquare(const Plane & samples, const TJoin & join, Workspace & workspace)
{
  const Plane result = workspace.NewPlane(samples.box.Cells(Square));
  for (const auto [left, y, z] : Rows(result.box))
  {
    const float * top = samples.At(2 * left, 2 * y, z);
    const float * bottom = top + samples.rowStride;
    float *       joined = result.At(left, y, z);
    for (Coordinate x = 0, width = result.box.Size(0); x < width; ++x)
    {
      joined[x] = join(top[2 * x], top[2 * x + 1], bottom[2 * x], bottom[2 * x + 1]);
    }
  }
  return result;
}

/** Shrinks the box by the radius. */
Plane
Mean(const Plane & source, Coordinate radius, Workspace & workspace)
{
  const Plane result = workspace.NewPlane(source.box.Grown(AlongAxes(-radius, 2)));
  FilterSeparably(source, Taps::Mean(radius), 2, result, workspace);
  return result;
}
} // namespace

void
DampFaintDetail(const Plane & samples, float deviation, const Plane & result, Workspace & workspace)
{
  const Workspace::Scope scope(workspace);
  const auto             meanOf = [](float a, float b, float c, float d) { return (a + b + c + d) / 4; };
  const auto             varianceOf = [](float a, float b, float c, float d) {
    return ((a - d) * (a - d) + (b - c) * (b - c)) / 8;
  };
  const Box   around = result.box.Cells(Square).Grown(AlongAxes(DampingReach, 2));
  const Plane means = Mirrored(BySquare(samples, meanOf, workspace), around, workspace);
  // Living tissue lies in layers, so what is faint fades less with depth than across.
  const Taps  across = Taps::Gaussian(2.9, 2);
  const Taps  down = Taps::Gaussian(1.4, 2.5);
  const Plane wide = workspace.NewPlane(means.box.Grown(AlongAxes(-across.Last(), 2)));
  FilterSeparably(means, { &across, &down, &down }, 2, wide, workspace);
  const Plane energies = Mirrored(BySquare(samples, varianceOf, workspace), wide.box, workspace);
  for (const Index row : Rows(energies.box))
  {
    const float * mean = means.At(row);
    const float * wideMean = wide.At(row);
    float *       energy = energies.At(row);
    for (Coordinate x = 0, width = energies.box.Size(0); x < width; ++x)
    {
      energy[x] += (mean[x] - wideMean[x]) * (mean[x] - wideMean[x]);
    }
  }

  // A small strong echo has little energy in a wide window, so a narrow one speaks for it.
  const Plane near = Mean(energies, 1, workspace);
  const Plane dampings = Mean(Mean(near, 5, workspace), 5, workspace);
  const float faint = 0.25F * deviation;
  const float strong = 0.45F * deviation;
  for (const Index row : Rows(dampings.box))
  {
    std::transform(dampings.At(row),
                   dampings.At(row) + dampings.box.Size(0),
                   near.At(row),
                   dampings.At(row),
                   [=](float farEnergy, float nearEnergy) {
                     const float peak = nearEnergy / (strong * strong);
                     return 1 / (1 + farEnergy / (faint * faint) + peak * peak * peak);
                   });
  }

  const Plane change = workspace.NewPlane(result.box);
  InterpolateBlocks(wide, Square, change, workspace);
  WeightedSum({ { &change, {}, 1 }, { &samples, {}, -1 } }, change, workspace);
  InterpolateBlocks(dampings, Square, result, workspace);
  Multiply(change, result, result);
  WeightedSum({ { &samples, {}, 1 }, { &result, {}, 1 } }, result, workspace);
}
} // namespace despeckle
