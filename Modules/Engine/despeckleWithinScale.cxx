#include "despeckleWithinScale.h"

#include <cmath>

namespace despeckle
{
namespace
{
class Bounded final : public Algorithm
{
public:
  Bounded(const Index & halo, float top)
    : m_Reach(halo)
    , m_Top(top)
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
    for (const Index row : Rows(result.box))
    {
      const float * before = pixels.At(row);
      float *       after = result.At(row);
      for (Coordinate x = 0, width = result.box.Size(0); x < width; ++x)
      {
        const bool sinks = after[x] < 0 && before[x] >= 0;
        if (sinks || (after[x] > m_Top && before[x] <= m_Top))
        {
          const auto [lowest, highest] = RangeAround(pixels, { row[0] + x, row[1], row[2] });
          after[x] =
            std::clamp(after[x], lowest >= 0 ? 0 : -HUGE_VALF, highest <= m_Top && lowest >= 0 ? m_Top : HUGE_VALF);
        }
      }
    }
  }

private:
  std::pair<float, float>
  RangeAround(const Plane & pixels, const Index & middle) const
  {
    float lowest = *pixels.At(middle);
    float highest = lowest;
    for (const Index at : Positions(BoxAt(middle).Grown(m_Reach)))
    {
      lowest = std::min(lowest, *pixels.At(at));
      highest = std::max(highest, *pixels.At(at));
    }
    return { lowest, highest };
  }

  Index m_Reach;
  float m_Top;
};
} // namespace

AlgorithmPointer
WithinScale(const Index & halo, float top)
{
  return std::make_unique<Bounded>(halo, top);
}
} // namespace despeckle
