#ifndef despeckleBlockStatistics_h
#define despeckleBlockStatistics_h

#include "despeckleSegmentation.h"

namespace despeckle
{
/** The range and the sharpness of each cell of a picture, from one quick pass. It is all that most frames of a clip
 * need. */
class BlockStatistics
{
public:
  /** How sharp and bright the sharpest pixel of a cell is, across and down. */
  using Sharpness = std::array<std::uint8_t, 2>;

  /** Only the pixels `watched` count for the sharpness. */
  BlockStatistics(const PixelSpan & picture, const BitImage & watched);

  /** Cells of one level. */
  BitImage
  Blank() const;
  /** Cells that echoes fill. */
  BitImage
  Filled() const;

  BitImage
  SharperThan(const Sharpness & limit) const;

  /** The sharpness that only so many cells exceed, across and down. */
  Sharpness
  SharpnessAtRank(Coordinate rank) const;

private:
  enum Measure : std::uint8_t
  {
    Across,
    Down,
    Highest,
    /** 255 less the lowest level, so that every measure is a maximum. */
    Darkest,
    MeasureCount
  };

  template <typename TTest>
  BitImage
  CellsWhere(const TTest & test) const;

  /** The measures are its channels. */
  PixelBuffer m_Cells;
};
} // namespace despeckle

#endif
