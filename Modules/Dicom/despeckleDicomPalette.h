#ifndef despeckleDicomPalette_h
#define despeckleDicomPalette_h

#include "despeckleDicomHeader.h"

class DcmItem;

namespace despeckle::dicom
{
/** The colours of a PALETTE COLOR image, at 8 bits a channel. */
class Palette
{
public:
  /** Throws std::runtime_error if a table is missing or damaged. */
  Palette(DcmItem & dataset, bool signedIndices);

  /** Indices beyond the table get the colour at its nearer end. */
  void
  Look(int index, std::uint8_t * rgb) const
  {
    for (std::size_t channel = 0; channel < 3; ++channel)
    {
      const Table & table = m_Tables[channel];
      const int     place = index - table.firstIndex;
      rgb[channel] = place <= 0
                       ? table.levels.front()
                       : (place < static_cast<int>(table.levels.size()) ? table.levels[place] : table.levels.back());
    }
  }

  bool
  IsGrey() const
  {
    const auto isLikeRed = [&](const Table & table) {
      return table.firstIndex == m_Tables[0].firstIndex && table.levels == m_Tables[0].levels;
    };
    return isLikeRed(m_Tables[1]) && isLikeRed(m_Tables[2]);
  }

private:
  struct Table
  {
    int   firstIndex{};
    Bytes levels;
  };

  std::array<Table, 3> m_Tables;
};

/** The way back, from any colour to the index of the nearest in a palette. */
class PaletteSearch
{
public:
  PaletteSearch(const Palette & palette, const FrameFormat & indices);

  int
  IndexOf(const std::uint8_t * rgb) const;

  static int
  SquaredDistance(const std::uint8_t * a, const std::uint8_t * b);

private:
  struct Entry
  {
    int                         sum;
    std::array<std::uint8_t, 3> rgb;
    int                         index;
  };

  /** Each colour once, in the order of their sums. */
  std::vector<Entry> m_Entries;
};

/** Expands the discrete, linear and indirect segments of PS3.3 C.7.9.2, to at most `entries` values. */
std::vector<std::uint16_t>
ExpandSegments(const std::vector<std::uint16_t> & words, std::size_t entries);
} // namespace despeckle::dicom

#endif
