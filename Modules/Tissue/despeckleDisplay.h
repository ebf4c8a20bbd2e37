#ifndef despeckleDisplay_h
#define despeckleDisplay_h

#include "despeckleBitImage.h"
#include "despeckleSource.h"

// A picture is a span of 8-bit grey levels that starts at pixel zero. Past its edges, the edge goes on.
namespace despeckle
{
inline const std::uint8_t *
RowOf(const PixelSpan & picture, Coordinate y)
{
  return picture.first + std::clamp<Coordinate>(y, 0, picture.box.upper[1] - 1) * picture.box.upper[0];
}

inline int
LevelAt(const PixelSpan & picture, Coordinate x, Coordinate y)
{
  return RowOf(picture, y)[std::clamp<Coordinate>(x, 0, picture.box.upper[0] - 1)];
}

/** 1 where the picture gets brighter downwards, -1 where it gets darker, and else 0. As a measure of likeness between
 * columns it heeds speckle more than it heeds a few drawn lines. */
inline int
SlopeDown(const PixelSpan & picture, Coordinate x, Coordinate y)
{
  return std::clamp(RowOf(picture, y + 1)[x] - RowOf(picture, y)[x], -1, 1);
}

/** The pixels for which `test(value)` holds. */
template <typename TTest>
BitImage
Where(const PixelSpan & picture, TTest test)
{
  const Coordinate width = picture.box.Size(0);
  return BitImage::FromRows(width, picture.box.Size(1), [&](Coordinate y, std::uint8_t * flags) {
    std::transform(RowOf(picture, y), RowOf(picture, y) + width, flags, test);
  });
}

/** The pixels that hold the padding that a header declares. */
BitImage
FindPadding(const PixelSpan & grey, const Hints::Range & padding);

/** Maps grey values to 8 bits, alike whatever their unit: the lowest to 0 and the highest to 255. Values finer than
 * 8 bits may be an envelope's, so their dark levels are lifted. Padding, and what is not finite, becomes 0. */
class DisplayMap
{
public:
  explicit DisplayMap(const std::vector<PixelSpan> & greys, const std::optional<Hints::Range> & padding = {});

  /** The result may be `grey` itself, or lie in `room`. */
  PixelSpan
  Apply(const PixelSpan & grey, PixelBuffer & room) const;

  /** Whether the two were made for values of about the same range. */
  bool
  IsLike(const DisplayMap & other) const;

  /** For a negative. What is 0, such as padding and the black around a scan, stays 0. */
  DisplayMap
  Inverted() const;

private:
  bool
  Counts(float value) const;
  std::size_t
  BinOf(float value) const;

  std::optional<Hints::Range> m_Padding;
  float                       m_Lowest{};
  double                      m_BinsPerUnit{};
  /** For each bin, or for each value of a byte. */
  std::vector<std::uint8_t> m_Levels;
  bool                      m_KeepsBytes{};
};
} // namespace despeckle

#endif
