#ifndef despecklePyramid_h
#define despecklePyramid_h

#include "despeckleParameter.h"
#include "despeckleTransform.h"

namespace despeckle
{
constexpr unsigned MostLevels = 6;

/** The parameters that every wavelet method has. "auto" and 0 leave the choice to the method. */
Parameter
WaveletParameter(std::string & wavelet, const std::string & automatic);
Parameter
LevelsParameter(unsigned & levels, const std::string & automatic);

/** Which coefficients of each level a tile needs. */
struct PyramidPlan
{
  Transform transform;
  unsigned  levels;
  /** How far the method looks around a detail coefficient, by level from 1; and around one of the last approximation.
   */
  std::array<Coordinate, MostLevels + 1> detailMargins{};
  Coordinate                             approximationMargin{};
  /** The axes along which narrow dips are filled before details are taken. */
  std::array<bool, 2> fillsNulls{};

  struct Boxes
  {
    /** By level: what synthesis reads. Level 0 is the tile. */
    std::array<Box, MostLevels + 1> results;
    /** By level: what the next level and the method read of the approximation. */
    std::array<Box, MostLevels + 1> approximations;
    /** By level: the part of that which the low band comes from. */
    std::array<Box, MostLevels + 1> lowBands;
  };

  Boxes
  BoxesFor(const Box & tile) const;
  Box
  DetailBox(const Boxes & boxes, unsigned level) const
  {
    return boxes.results[level].Grown(AlongAxes(detailMargins[level], transform.Dimensions()));
  }
  Index
  Halo() const;
};

/** The wavelet transform of one tile. Only the approximations are kept. Details are made on the way back up, for just
 * the box that synthesis reads, and are gone before the next level needs the cache. */
class Pyramid
{
public:
  Pyramid(const PyramidPlan & plan, const Plane & pixels, const Box & tile, Workspace & workspace);

  const Plane &
  Approximation(unsigned level) const
  {
    return m_Approximations[level];
  }
  /** The last approximation, of the pixels as they came: filling nulls would brighten it. */
  const Plane &
  LowBand() const
  {
    return m_LowBand;
  }
  const Box &
  ResultBox(unsigned level) const
  {
    return m_Boxes.results[level];
  }

  /** The detail bands over ResultBox() and the margin. */
  Bands
  Details(unsigned level) const;

  /** From the coarsest level to the finest, `shrink(level, details)` returns the details to use over ResultBox(level).
   */
  template <typename TShrink>
  void
  Reconstruct(Plane approximation, const Plane & result, const TShrink & shrink) const
  {
    for (unsigned level = m_Plan.levels; level > 0; --level)
    {
      const Plane            finer = level > 1 ? m_Workspace.NewPlane(ResultBox(level - 1)) : result;
      const Workspace::Scope scope(m_Workspace);
      Bands                  bands = shrink(level, Details(level));
      bands[0] = approximation;
      m_Plan.transform.Synthesize(bands, level, finer, m_Workspace);
      approximation = finer;
    }
  }

private:
  const PyramidPlan &               m_Plan;
  Workspace &                       m_Workspace;
  PyramidPlan::Boxes                m_Boxes;
  std::array<Plane, MostLevels + 1> m_Approximations;
  Plane                             m_LowBand;
};
} // namespace despeckle

#endif
