#include "despeckleRangeBound.h"

#include "despeckleBlocks.h"
#include "despeckleLinear.h"
#include "despecklePointwise.h"

#include <cmath>

namespace despeckle
{
namespace
{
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

/** A double may have been rounded outwards on its way to a float. */
float
Inside(float limit, float towards)
{
  return limit == std::trunc(limit) ? limit : std::nextafter(limit, towards);
}

bool
IsAnyBeyond(const float * levels, Coordinate count, const std::array<float, 2> & range)
{
  // With no early end, the compiler makes this loop into vectors.
  int beyond = 0;
  for (Coordinate x = 0; x < count; ++x)
  {
    beyond += static_cast<int>(levels[x] < range[0]) + static_cast<int>(levels[x] > range[1]);
  }
  return beyond > 0;
}

class Bounded final : public Algorithm
{
public:
  Bounded(const Index & halo, const std::array<float, 2> & sampled)
    : m_Reach(halo)
    , m_Sampled(sampled)
  {
    for (Coordinate & length : m_Reach)
    {
      length = std::min<Coordinate>(length, 4);
    }
  }

  Index
  Halo() const override
  {
    return m_Reach;
  }

  void
  FilterTile(const Plane & pixels, const Plane & result, Workspace &) const override
  {
    const std::array limits{ Inside(m_Sampled[0], HUGE_VALF), Inside(m_Sampled[1], -HUGE_VALF) };
    const Coordinate width = result.box.Size(0);
    // Seldom is any pixel beyond the range, and then none needs looking for.
    std::optional<bool> hasWiderPixels;
    for (const Index row : Rows(result.box))
    {
      float * after = result.At(row);
      if (!IsAnyBeyond(after, width, limits))
      {
        continue;
      }
      if (!hasWiderPixels)
      {
        hasWiderPixels = false;
        for (const Index near : Rows(result.box.Grown(m_Reach)))
        {
          hasWiderPixels = *hasWiderPixels || IsAnyBeyond(pixels.At(near), width + 2 * m_Reach[0], m_Sampled);
        }
      }
      for (Coordinate x = 0; x < width; ++x)
      {
        if (after[x] < limits[0] || after[x] > limits[1])
        {
          after[x] =
            Limited(after[x], pixels, *hasWiderPixels ? BoxAt({ row[0] + x, row[1], row[2] }).Grown(m_Reach) : Box());
        }
      }
    }
  }

private:
  float
  Limited(float level, const Plane & pixels, const Box & near) const
  {
    auto [lowest, highest] = m_Sampled;
    for (const Index row : Rows(near))
    {
      const auto [darkest, brightest] = std::minmax_element(pixels.At(row), pixels.At(row) + near.Size(0));
      lowest = std::min(lowest, *darkest);
      highest = std::max(highest, *brightest);
    }
    return std::min(std::max(level, Inside(lowest, highest)), Inside(highest, lowest));
  }

  Index                m_Reach;
  std::array<float, 2> m_Sampled;
};
} // namespace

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

AlgorithmPointer
WithinRange(const Index & halo, const std::array<float, 2> & sampled)
{
  return std::make_unique<Bounded>(halo, sampled);
}
} // namespace despeckle
