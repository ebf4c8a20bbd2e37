// SPDX-License-Identifier: Apache-2.0
#ifndef despeckleBox_h
#define despeckleBox_h

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>

namespace despeckle
{
using Coordinate = std::ptrdiff_t;
using Index = std::array<Coordinate, 3>;

/** The same length along the first axes, and zero along the rest. */
constexpr Index
AlongAxes(Coordinate length, unsigned dimensions)
{
  return { length, dimensions > 1 ? length : 0, dimensions > 2 ? length : 0 };
}

constexpr Index
AlongAxis(Coordinate length, unsigned axis)
{
  return { axis == 0 ? length : 0, axis == 1 ? length : 0, axis == 2 ? length : 0 };
}

constexpr Coordinate
FloorDivide(Coordinate value, Coordinate divisor)
{
  return value / divisor - (value % divisor < 0 ? 1 : 0);
}

constexpr Coordinate
CeilDivide(Coordinate value, Coordinate divisor)
{
  return FloorDivide(value + divisor - 1, divisor);
}

/** Folds a position into [0, size) as if the picture were mirrored about its edges. */
constexpr Coordinate
Mirror(Coordinate position, Coordinate size)
{
  const Coordinate phase = position - FloorDivide(position, 2 * size) * 2 * size;
  return phase < size ? phase : 2 * size - 1 - phase;
}

/** The pixels from `lower` up to, but without, `upper`. A picture is a box one slice deep. */
struct Box
{
  Index lower{};
  Index upper{};

  static Box
  OfSize(Coordinate width, Coordinate height, Coordinate depth = 1)
  {
    return { {}, { width, height, depth } };
  }

  Coordinate
  Size(unsigned axis) const
  {
    return std::max<Coordinate>(upper[axis] - lower[axis], 0);
  }

  Coordinate
  Count() const
  {
    return Size(0) * Size(1) * Size(2);
  }

  bool
  Empty() const
  {
    return Count() == 0;
  }

  bool
  Contains(const Box & other) const
  {
    return other.Empty() || Intersection(other).Count() == other.Count();
  }

  /** The place of a pixel in a packed buffer that holds this box. */
  Coordinate
  Offset(Coordinate x, Coordinate y, Coordinate z) const
  {
    return ((z - lower[2]) * Size(1) + y - lower[1]) * Size(0) + x - lower[0];
  }

  Box
  Grown(const Index & before, const Index & after) const
  {
    return Map([&](unsigned axis) { return lower[axis] - before[axis]; },
               [&](unsigned axis) { return upper[axis] + after[axis]; });
  }

  Box
  Grown(const Index & margin) const
  {
    return Grown(margin, margin);
  }

  Box
  Shifted(const Index & shift) const
  {
    return Grown({ -shift[0], -shift[1], -shift[2] }, shift);
  }

  Box
  Intersection(const Box & other) const
  {
    return Map([&](unsigned axis) { return std::max(lower[axis], other.lower[axis]); },
               [&](unsigned axis) { return std::min(upper[axis], other.upper[axis]); });
  }

  /** The smallest box that holds both. */
  Box
  Union(const Box & other) const
  {
    if (Empty() || other.Empty())
    {
      return Empty() ? other : *this;
    }
    return Map([&](unsigned axis) { return std::min(lower[axis], other.lower[axis]); },
               [&](unsigned axis) { return std::max(upper[axis], other.upper[axis]); });
  }

  /** This box, with the extent of another along one axis. */
  Box
  WithAxisOf(const Box & other, unsigned axis) const
  {
    Box result = *this;
    result.lower[axis] = other.lower[axis];
    result.upper[axis] = other.upper[axis];
    return result;
  }

  /** The cells that this box touches, in a grid anchored at pixel zero. */
  Box
  Cells(const Index & cell) const
  {
    return Map([&](unsigned axis) { return FloorDivide(lower[axis], cell[axis]); },
               [&](unsigned axis) { return CeilDivide(upper[axis], cell[axis]); });
  }

  /** The pixels of a box of cells. */
  Box
  Pixels(const Index & cell) const
  {
    return Map([&](unsigned axis) { return lower[axis] * cell[axis]; },
               [&](unsigned axis) { return upper[axis] * cell[axis]; });
  }

  template <typename TLower, typename TUpper>
  static Box
  Map(TLower lowerOf, TUpper upperOf)
  {
    return { { lowerOf(0), lowerOf(1), lowerOf(2) }, { upperOf(0), upperOf(1), upperOf(2) } };
  }
};

inline Box
BoxAt(const Index & pixel)
{
  return Box{ pixel, pixel }.Grown({}, { 1, 1, 1 });
}

/** The size of a cell that is one slice deep in a picture, and a cube in a volume. */
constexpr Index
CellOf(Coordinate side, unsigned dimensions)
{
  return { side, side, dimensions > 2 ? side : 1 };
}

/** Lets a loop visit every position of a box, x fastest: `for (const auto [x, y, z] : Positions(box))`. */
class Positions
{
public:
  explicit Positions(const Box & box)
    : m_Box(box)
    , m_Position(box.lower)
    , m_Left(box.Count())
  {}

  Positions
  begin() const
  {
    return *this;
  }
  static std::nullptr_t
  end()
  {
    return nullptr;
  }
  bool
  operator!=(std::nullptr_t) const
  {
    return m_Left > 0;
  }
  Index
  operator*() const
  {
    return m_Position;
  }

  void
  operator++()
  {
    --m_Left;
    if (++m_Position[0] < m_Box.upper[0])
    {
      return;
    }
    m_Position[0] = m_Box.lower[0];
    if (++m_Position[1] == m_Box.upper[1])
    {
      m_Position[1] = m_Box.lower[1];
      ++m_Position[2];
    }
  }

private:
  Box        m_Box;
  Index      m_Position;
  Coordinate m_Left;
};

/** The first position of each row. */
inline Positions
Rows(Box box)
{
  box.upper[0] = std::min(box.upper[0], box.lower[0] + 1);
  return Positions(box);
}

inline std::string
SizeText(const Index & size)
{
  return std::to_string(size[0]) + "x" + std::to_string(size[1]) + "x" + std::to_string(size[2]);
}

} // namespace despeckle

#endif
