#ifndef despeckleGridMap_h
#define despeckleGridMap_h

#include "despeckleSource.h"

namespace despeckle
{
/** From the pixels of one grid to the nearest of another, by where they lie in space. */
class GridMap
{
public:
  /** If the other is a picture, all slices lead to its one. */
  GridMap(const Geometry & from, const Geometry & to, bool toPicture);

  Index
  operator()(const Index & pixel) const;

  /** The smallest box that holds where all of these pixels lead. */
  Box
  operator()(const Box & box) const;

  /** Whether each pixel falls on the middle of one. */
  bool
  HitsPixels() const;

private:
  /** For each axis of the other grid: the steps along the three of the first, and the start. */
  std::array<std::array<double, 4>, 3> m_Rows{};
};
} // namespace despeckle

#endif
