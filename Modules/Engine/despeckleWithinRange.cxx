#include "despeckleWithinRange.h"

#include <cmath>

namespace despeckle
{
namespace
{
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
      const auto [darkest, brightest] = std::minmax_element(pixels.At(row), pixels.At(row) + 2 * m_Reach[0] + 1);
      lowest = std::min(lowest, *darkest);
      highest = std::max(highest, *brightest);
    }
    return std::min(std::max(level, Inside(lowest, highest)), Inside(highest, lowest));
  }

  Index                m_Reach;
  std::array<float, 2> m_Sampled;
};
} // namespace

AlgorithmPointer
WithinRange(const Index & halo, const std::array<float, 2> & sampled)
{
  return std::make_unique<Bounded>(halo, sampled);
}
} // namespace despeckle
