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

  /** Sharper than this, a mark is plain to read, however sharp the speckle. */
  static constexpr Sharpness Legible{ 120, 120 };

  /** What the tissue of these pictures seldom exceeds, up to Legible. */
  static Sharpness
  SeldomExceeded(const std::vector<BlockStatistics> & pictures);

  BlockStatistics() = default;
  /** Only the pixels `watched` count for the sharpness. */
  BlockStatistics(const PixelSpan & picture, const BitImage & watched, const Workers & workers = {});

  /** Cells of one level. */
  BitImage
  Blank() const;
  /** Cells that echoes fill. */
  BitImage
  Filled() const;

  BitImage
  SharperThan(const Sharpness & limit) const;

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

  void
  MeasureCells(const PixelSpan & picture, const std::uint8_t * watched, const Box & share);

  template <typename TTest>
  BitImage
  CellsWhere(const TTest & test) const;

  /** The measures are its channels. */
  PixelBuffer m_Cells;
};
} // namespace despeckle

#endif
