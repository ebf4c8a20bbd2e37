#ifndef despeckleOutline_h
#define despeckleOutline_h

#include "despeckleBox.h"

namespace despeckle
{
/** Some columns of a row, counted from its left. */
struct ColumnRange
{
  Coordinate first;
  Coordinate end;
};

/** Cuts the corners off a picture's box, at 45 degrees, as a sector leaves them empty. What a filter reads around such
 * a shape is the larger box with the same cuts, so one outline serves all its steps. */
struct Outline
{
  /** How many pixels each cut takes of the first or the last row. */
  Coordinate topLeft{};
  Coordinate topRight{};
  Coordinate bottomLeft{};
  Coordinate bottomRight{};

  /** What is kept of a row. */
  ColumnRange
  Columns(const Box & box, Coordinate y) const
  {
    const auto cut = [&](Coordinate top, Coordinate bottom) {
      return std::clamp<Coordinate>(
        std::max(top - (y - box.lower[1]), bottom - (box.upper[1] - 1 - y)), 0, box.Size(0));
    };
    const Coordinate first = cut(topLeft, bottomLeft);
    return { first, std::max(box.Size(0) - cut(topRight, bottomRight), first) };
  }

  /** For a box that has lost up to this margin on each side. */
  Outline
  Less(const Index & margin) const
  {
    const Coordinate lost = margin[0] + margin[1];
    return { topLeft - lost, topRight - lost, bottomLeft - lost, bottomRight - lost };
  }
};
} // namespace despeckle

#endif
