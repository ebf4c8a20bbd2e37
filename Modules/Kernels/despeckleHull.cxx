#include "despeckleHull.h"

#include <limits>

namespace despeckle
{
namespace
{
constexpr Coordinate Absent = std::numeric_limits<Coordinate>::max();

/** Lowers each row's value to the convex hull of them all. */
void
LowerToHull(std::vector<Coordinate> & values)
{
  std::vector<Coordinate> corners;
  for (Coordinate y = 0; y < static_cast<Coordinate>(values.size()); ++y)
  {
    const auto isAboveChord = [&] {
      const Coordinate first = corners[corners.size() - 2];
      const Coordinate last = corners.back();
      return (values[last] - values[first]) * (y - first) >= (values[y] - values[first]) * (last - first);
    };
    if (values[y] != Absent)
    {
      while (corners.size() > 1 && isAboveChord())
      {
        corners.pop_back();
      }
      corners.push_back(y);
    }
  }
  for (std::size_t k = 1; k < corners.size(); ++k)
  {
    const Coordinate first = corners[k - 1];
    const Coordinate last = corners[k];
    for (Coordinate y = first + 1; y < last; ++y)
    {
      values[y] = values[first] + CeilDivide((values[last] - values[first]) * (y - first), last - first);
    }
  }
}
} // namespace

BitImage
HullOf(const BitImage & pixels)
{
  std::vector<Coordinate> lefts(pixels.Height(), Absent);
  std::vector<Coordinate> negatedRights = lefts;
  for (const BitImage::Run & run : pixels.Runs())
  {
    lefts[run.y] = std::min(lefts[run.y], run.begin);
    negatedRights[run.y] = -run.end;
  }
  LowerToHull(lefts);
  LowerToHull(negatedRights);
  BitImage hull(pixels.Bounds());
  for (Coordinate y = 0; y < pixels.Height(); ++y)
  {
    if (lefts[y] != Absent)
    {
      hull.Add(BitImage::Run{ y, lefts[y], -negatedRights[y] });
    }
  }
  return hull;
}
} // namespace despeckle
