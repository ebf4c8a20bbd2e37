#ifndef despeckleBitImage_h
#define despeckleBitImage_h

#include "despeckleBox.h"

#include <cstdint>
#include <vector>

namespace despeckle
{
/** A set of pixels in a picture, 64 to a word, which makes morphology nearly free. */
class BitImage
{
public:
  /** The pixels from `begin` up to `end` in row `y`. */
  struct Run
  {
    Coordinate y;
    Coordinate begin;
    Coordinate end;

    Box
    Bounds() const
    {
      return { { begin, y, 0 }, { end, y + 1, 1 } };
    }
  };

  BitImage()
    : BitImage(0, 0)
  {}
  BitImage(Coordinate width, Coordinate height);
  explicit BitImage(const Box & picture)
    : BitImage(picture.Size(0), picture.Size(1))
  {}

  /** `testRow(y, flags)` writes 0 or 1 for each pixel of the row. */
  template <typename TTest>
  static BitImage
  FromRows(Coordinate width, Coordinate height, const TTest & testRow)
  {
    BitImage                  image(width, height);
    std::vector<std::uint8_t> flags(image.m_RowWords * 64);
    for (Coordinate y = 0; y < height; ++y)
    {
      testRow(y, flags.data());
      image.PackRow(y, flags.data());
    }
    return image;
  }

  Coordinate
  Width() const
  {
    return m_Width;
  }
  Coordinate
  Height() const
  {
    return m_Height;
  }
  Box
  Bounds() const
  {
    return Box::OfSize(m_Width, m_Height);
  }
  /** The smallest box that holds the set. */
  Box
  Extent() const;
  Coordinate
  Count() const;
  Coordinate
  CountIn(const Run & run) const;

  bool
  Has(Coordinate x, Coordinate y) const
  {
    return ((m_Words[WordOf(x, y)] >> (x % 64)) & 1U) != 0;
  }

  /** Replaces a row. The flags are 0 or 1, and are read up to a multiple of 64. */
  void
  PackRow(Coordinate y, const std::uint8_t * flags);

  void
  Add(const Run & run);
  void
  Add(const Box & box);

  BitImage
  operator~() const;
  BitImage
  operator&(const BitImage & other) const;
  BitImage
  operator|(const BitImage & other) const;
  BitImage
  operator-(const BitImage & other) const;

  BitImage
  Dilated(Coordinate radiusX, Coordinate radiusY) const;

  /** Beyond the picture, all counts as set. */
  BitImage
  Eroded(Coordinate radiusX, Coordinate radiusY) const;

  /** Keeps what a rectangle of these radii can cover. It may stick out of the picture. */
  BitImage
  Opened(Coordinate radiusX, Coordinate radiusY) const;

  /** Adds the pixels that can be reached in so many steps through `path`. */
  BitImage
  GrownThrough(const BitImage & path, int steps) const;

  /** The cells that hold any of the pixels, and the pixels of a set of cells. */
  BitImage
  Cells(const Index & cell) const;
  BitImage
  Pixels(const Index & cell, const Box & picture) const;

  std::vector<Run>
  Runs() const;

  /** Writes 1 for the pixels in the set, and 0 for the rest. */
  void
  ToBytes(std::uint8_t * bytes) const;

private:
  Coordinate
  WordOf(Coordinate x, Coordinate y) const
  {
    return 1 + y * m_RowWords + x / 64;
  }
  void
  ClearPadding();
  void
  Dilate(Coordinate radiusX, Coordinate radiusY, std::vector<std::uint64_t> & spare);

  template <typename TOperation>
  BitImage
  Combined(const BitImage & other, TOperation operation) const;

  Coordinate m_Width;
  Coordinate m_Height;
  /** Each row ends in an empty word, and one stands before the first, so that shifts need no special cases. */
  Coordinate                 m_RowWords;
  std::vector<std::uint64_t> m_Words;
};

/** A set of pixels that touch by side or corner. */
struct Component
{
  std::vector<BitImage::Run> runs;
  Coordinate                 area{};
  Box                        bounds;

  void
  Add(const BitImage::Run & run)
  {
    runs.push_back(run);
    area += run.end - run.begin;
    bounds = bounds.Union(run.Bounds());
  }

  void
  AddTo(BitImage & image) const
  {
    for (const BitImage::Run & run : runs)
    {
      image.Add(run);
    }
  }

  /** How many of its pixels are in a set. */
  Coordinate
  CountOf(const BitImage & image) const
  {
    Coordinate count = 0;
    for (const BitImage::Run & run : runs)
    {
      count += image.CountIn(run);
    }
    return count;
  }
};

std::vector<Component>
FindComponents(const BitImage & image);
} // namespace despeckle

#endif
