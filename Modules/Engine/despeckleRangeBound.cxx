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
    const Coordinate width = result.box.Size(0);
    const auto       isBeyond = [lowest = Inside(m_Sampled[0], HUGE_VALF),
                           highest = Inside(m_Sampled[1], -HUGE_VALF)](float level) {
      return static_cast<int>(level < lowest) + static_cast<int>(level > highest);
    };
    for (const Index row : Rows(result.box))
    {
      float * after = result.At(row);
      // Most rows have none, and the compiler makes this loop into vectors.
      int beyond = 0;
      for (Coordinate x = 0; x < width; ++x)
      {
        beyond += isBeyond(after[x]);
      }
      for (Coordinate x = 0; x < width && beyond > 0; ++x)
      {
        if (isBeyond(after[x]) != 0)
        {
          after[x] = Limited(after[x], pixels, { row[0] + x, row[1], row[2] });
        }
      }
    }
  }

private:
  float
  Limited(float level, const Plane & pixels, const Index & middle) const
  {
    auto [lowest, highest] = m_Sampled;
    for (const Index row : Rows(BoxAt(middle).Grown(m_Reach)))
    {
      // Unlike std::minmax_element, this has no branch to mispredict.
      const float * near = pixels.At(row);
      for (Coordinate x = 0; x <= 2 * m_Reach[0]; ++x)
      {
        lowest = std::min(lowest, near[x]);
        highest = std::max(highest, near[x]);
      }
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
