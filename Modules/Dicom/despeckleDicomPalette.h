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

private:
  struct Table
  {
    int   firstIndex{};
    Bytes levels;
  };

  std::array<Table, 3> m_Tables;
};

/** Expands the discrete, linear and indirect segments of PS3.3 C.7.9.2, to at most `entries` values. */
std::vector<std::uint16_t>
ExpandSegments(const std::vector<std::uint16_t> & words, std::size_t entries);
} // namespace despeckle::dicom

#endif
