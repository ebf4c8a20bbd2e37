#ifndef despeckleColourMap_h
#define despeckleColourMap_h

#include <array>
#include <cstdint>
#include <vector>

namespace despeckle
{
// Video capture and JPEG leave pixels a few levels off their map.
constexpr int CertainColour = 18;
constexpr int FaintColour = 8;

/** The colour that a scanner gives to tissue of each brightness, and how far a picture strays from it. */
class ColourMap
{
public:
  /** Red, green and blue, each less the brightness. */
  using Offsets = std::array<int, 3>;

  struct Knot
  {
    int     level;
    Offsets offsets;
  };

  /** Plain grey. */
  ColourMap()
    : ColourMap({}, 0)
  {}

  /** Runs from black through the knots, which rise in level. Compression blurs colour more than brightness, so a pixel
   * may have the tint of any level within `slack` of its own. */
  ColourMap(const std::vector<Knot> & knots, int slack);

  const Offsets &
  At(int level) const
  {
    return m_Entries[level].usual;
  }

  /** The largest difference in any channel between a pixel and the tissue of its brightness. */
  int
  Distance(const std::uint8_t * rgb, int level) const;

  void
  Distances(const std::uint8_t * rgb, const std::uint8_t * levels, std::size_t count, std::uint8_t * distances) const;

  /** The grey that a level stands for, which is what is filtered. */
  std::uint8_t
  GreyOf(std::uint8_t level) const
  {
    return m_Greys[level];
  }

  /** Moves a pixel along the map from one grey to another. It loses this share of the noise in its tint, and keeps any
   * colour of its own. */
  void
  Move(std::uint8_t * rgb, std::uint8_t before, std::uint8_t after, float share) const;

private:
  struct Entry
  {
    Offsets usual;
    Offsets lowest;
    Offsets highest;
  };

  void
  Extrapolate();
  void
  Widen(int slack);
  bool
  IsHot() const;
  void
  AssignGreys();

  std::array<Entry, 256> m_Entries{};
  /** For each level its grey, and for each grey its level. */
  std::array<std::uint8_t, 256> m_Greys{};
  std::array<std::uint8_t, 256> m_Levels{};
  /** Above this brightness, too little tissue was seen and the map is a guess. */
  int m_Brightest;
  int m_Noise;
};
} // namespace despeckle

#endif
