#include "despeckleRestraint.h"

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

/** Each square's extreme within RangeReach, where `pick` is Minimum or Maximum. */
Plane
Extremes(const Plane & samples, const Box & squares, decltype(Minimum) & pick, Workspace & workspace)
{
  const Box   around = squares.Grown(AlongAxes(RangeReach / 2, 2));
  const Plane tops{
    samples.At(around.Pixels(Square).lower), around.Pixels({ 2, 1, 1 }), 2 * samples.rowStride, samples.sliceStride
  };
  const Plane columns = workspace.NewPlane(tops.box.Grown({}, { 2 * MaximumLanes, 0, 0 })).Part(tops.box);
  pick(tops, { tops.first + samples.rowStride, tops.box, tops.rowStride, tops.sliceStride }, columns);
  Plane       extremes = workspace.NewPlane(around);
  const Plane odd = workspace.NewPlane(around);
  SplitColumns(columns, extremes, odd);
  pick(extremes, odd, extremes);
  for (unsigned axis = 0; axis < 2; ++axis)
  {
    // Runs of 2, 4, 8 and 15, each written over its first square.
    for (const Coordinate step : { 1, 2, 4, 7 })
    {
      const Plane next = extremes.Moved(AlongAxis(-step, axis));
      extremes = extremes.Part(extremes.box.Intersection(next.box));
      pick(extremes, next, extremes);
    }
  }
  return extremes.Moved(AlongAxes(RangeReach / 2, 2));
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
  const Plane wide = Mean(Mean(means, 3, workspace), 3, workspace);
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
  const float strong = 0.6F * deviation;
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

void
KeepWithinRange(const Plane & before, const Plane & after, Workspace & workspace)
{
  const Workspace::Scope scope(workspace);
  const Box              squares = after.box.Cells(Square);
  const Plane            lowest = Extremes(before, squares, Minimum, workspace);
  const Plane            highest = Extremes(before, squares, Maximum, workspace);
  for (const auto [left, y, z] : Rows(after.box))
  {
    const float * low = lowest.At(squares.lower[0], FloorDivide(y, 2), z);
    const float * high = highest.At(squares.lower[0], FloorDivide(y, 2), z);
    float *       levels = after.At(left, y, z);
    for (Coordinate x = 0, width = squares.Size(0); x < width; ++x)
    {
      levels[2 * x] = std::min(high[x], std::max(low[x], levels[2 * x]));
      levels[2 * x + 1] = std::min(high[x], std::max(low[x], levels[2 * x + 1]));
    }
  }
}

void
Enlarge(const Plane & filtered,
        const Plane & shrunk,
        const Plane & pixels,
        const Index & block,
        float         deviation,
        const Plane & result,
        Workspace &   workspace)
{
  if (Box{ {}, block }.Count() == 1)
  {
    Copy(filtered, result);
    return;
  }
  // The nulls of compressed speckle are far sharper than its peaks.
  const float            brightest = 1.5F * deviation;
  const float            darkest = -8 * deviation;
  const Workspace::Scope scope(workspace);
  const Plane            blurred = workspace.NewPlane(result.box);
  InterpolateBlocks(filtered, block, result, workspace);
  InterpolateBlocks(shrunk, block, blurred, workspace);
  WeightedSum({ { &pixels, {}, 1 }, { &blurred, {}, -1 } }, blurred, workspace);
  for (const Index row : Rows(result.box))
  {
    std::transform(
      result.At(row),
      result.At(row) + result.box.Size(0),
      blurred.At(row),
      result.At(row),
      [=](float level, float lost) { return level + (lost - std::min(brightest, std::max(darkest, lost))); });
  }
}
} // namespace despeckle
