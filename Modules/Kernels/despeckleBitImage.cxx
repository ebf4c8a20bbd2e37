#include "despeckleBitImage.h"

#include "despeckleBitSpread.h"

#include <hwy/base.h>

#include <functional>
#include <numeric>

namespace despeckle
{
namespace
{
constexpr std::uint64_t AllBits = ~std::uint64_t{};

/** Calls `spread(step)` with steps that add up to the radius and leave no gaps. */
template <typename TSpread>
void
SpreadInSteps(Coordinate radius, const TSpread & spread)
{
  for (Coordinate reached = 0; reached < radius;)
  {
    const auto step = std::min<Coordinate>({ reached + 1, radius - reached, 32 });
    spread(step);
    reached += step;
  }
}
} // namespace

BitImage::BitImage(Coordinate width, Coordinate height)
  : m_Width(width)
  , m_Height(height)
  , m_RowWords(CeilDivide(width, 64) + 1)
  , m_Words(1 + m_RowWords * height)
{}

void
BitImage::PackRow(Coordinate y, const std::uint8_t * flags)
{
  for (Coordinate x = 0; x < m_Width; x += 64)
  {
    std::uint64_t word = 0;
    for (Coordinate bit = 0; bit < 64; bit += 8)
    {
      const std::uint8_t * f = flags + x + bit;
      using Word = std::uint64_t;
      const Word eight = Word{ f[0] } | Word{ f[1] } << 8U | Word{ f[2] } << 16U | Word{ f[3] } << 24U |
                         Word{ f[4] } << 32U | Word{ f[5] } << 40U | Word{ f[6] } << 48U | Word{ f[7] } << 56U;
      // The product gathers the lowest bit of each byte in its top byte.
      word |= (eight * 0x0102040810204080U) >> 56U << bit;
    }
    m_Words[WordOf(x, y)] = word;
  }
  m_Words[WordOf(m_Width, y)] &= ~(AllBits << (m_Width % 64));
}

void
BitImage::ClearPadding()
{
  m_Words[0] = 0;
  for (Coordinate y = 0; y < m_Height; ++y)
  {
    m_Words[WordOf(m_Width, y)] &= ~(AllBits << (m_Width % 64));
    m_Words[(y + 1) * m_RowWords] = 0;
  }
}

Box
BitImage::Extent() const
{
  Box extent;
  for (const Run & run : Runs())
  {
    extent = extent.Union(run.Bounds());
  }
  return extent;
}

Coordinate
BitImage::Count() const
{
  Coordinate count = 0;
  for (const std::uint64_t word : m_Words)
  {
    count += static_cast<Coordinate>(hwy::PopCount(word));
  }
  return count;
}

Coordinate
BitImage::CountIn(const Run & run) const
{
  Coordinate count = 0;
  for (Coordinate x = run.begin; x < run.end;)
  {
    const Coordinate length = std::min(64 - x % 64, run.end - x);
    count += static_cast<Coordinate>(hwy::PopCount(m_Words[WordOf(x, run.y)] >> (x % 64) << (64 - length)));
    x += length;
  }
  return count;
}

void
BitImage::Add(const Run & run)
{
  for (Coordinate x = run.begin; x < run.end;)
  {
    const Coordinate length = std::min(64 - x % 64, run.end - x);
    m_Words[WordOf(x, run.y)] |= AllBits >> (64 - length) << (x % 64);
    x += length;
  }
}

void
BitImage::Add(const Box & box)
{
  const Box inside = box.Intersection(Box::OfSize(m_Width, m_Height));
  for (const Index row : Rows(inside))
  {
    Add(Run{ row[1], inside.lower[0], inside.upper[0] });
  }
}

template <typename TOperation>
BitImage
BitImage::Combined(const BitImage & other, TOperation operation) const
{
  BitImage result = *this;
  std::transform(m_Words.begin(), m_Words.end(), other.m_Words.begin(), result.m_Words.begin(), operation);
  return result;
}

BitImage
BitImage::operator~() const
{
  BitImage result = Combined(*this, [](std::uint64_t word, std::uint64_t) { return ~word; });
  result.ClearPadding();
  return result;
}

BitImage
BitImage::operator&(const BitImage & other) const
{
  return Combined(other, std::bit_and<>());
}

BitImage
BitImage::operator|(const BitImage & other) const
{
  return Combined(other, std::bit_or<>());
}

BitImage
BitImage::operator-(const BitImage & other) const
{
  return Combined(other, [](std::uint64_t own, std::uint64_t removed) { return own & ~removed; });
}

void
BitImage::Dilate(Coordinate radiusX, Coordinate radiusY, std::vector<std::uint64_t> & spare)
{
  spare.resize(m_Words.size());
  const auto count = static_cast<Coordinate>(m_Words.size());
  SpreadInSteps(radiusX, [&](Coordinate step) {
    SpreadBits(m_Words.data() + 1, count - 2, static_cast<int>(step), spare.data() + 1);
    m_Words.swap(spare);
    ClearPadding();
  });
  SpreadInSteps(radiusY, [&](Coordinate step) {
    SpreadWords(m_Words.data(), count, step * m_RowWords, spare.data());
    m_Words.swap(spare);
  });
}

BitImage
BitImage::Dilated(Coordinate radiusX, Coordinate radiusY) const
{
  BitImage                   result = *this;
  std::vector<std::uint64_t> spare;
  result.Dilate(radiusX, radiusY, spare);
  return result;
}

BitImage
BitImage::Eroded(Coordinate radiusX, Coordinate radiusY) const
{
  return ~(~*this).Dilated(radiusX, radiusY);
}

BitImage
BitImage::Opened(Coordinate radiusX, Coordinate radiusY) const
{
  return Eroded(radiusX, radiusY).Dilated(radiusX, radiusY);
}

BitImage
BitImage::GrownThrough(const BitImage & path, int steps) const
{
  const BitImage             allowed = path | *this;
  BitImage                   result = *this;
  std::vector<std::uint64_t> spare;
  for (int step = 0; step < steps; ++step)
  {
    result.Dilate(1, 1, spare);
    std::transform(
      result.m_Words.begin(), result.m_Words.end(), allowed.m_Words.begin(), result.m_Words.begin(), std::bit_and<>());
  }
  return result;
}

BitImage
BitImage::Cells(const Index & cell) const
{
  BitImage cells(Bounds().Cells(cell));
  for (const Run & run : Runs())
  {
    cells.Add(Run{ run.y / cell[1], run.begin / cell[0], CeilDivide(run.end, cell[0]) });
  }
  return cells;
}

BitImage
BitImage::Pixels(const Index & cell, const Box & picture) const
{
  BitImage pixels(picture);
  for (const Run & run : Runs())
  {
    pixels.Add(run.Bounds().Pixels(cell));
  }
  return pixels;
}

std::vector<BitImage::Run>
BitImage::Runs() const
{
  std::vector<Run> runs;
  for (Coordinate y = 0; y < m_Height; ++y)
  {
    bool inside = false;
    for (Coordinate left = 0; left < 64 * m_RowWords; left += 64)
    {
      const std::uint64_t word = m_Words[WordOf(left, y)];
      for (std::uint64_t changes = word ^ (word << 1U | (inside ? 1U : 0U)); changes != 0; changes &= changes - 1)
      {
        const Coordinate x = left + static_cast<Coordinate>(hwy::Num0BitsBelowLS1Bit_Nonzero64(changes));
        if (inside)
        {
          runs.back().end = x;
        }
        else
        {
          runs.push_back({ y, x, x });
        }
        inside = !inside;
      }
    }
  }
  return runs;
}

void
BitImage::ToBytes(std::uint8_t * bytes) const
{
  std::fill_n(bytes, m_Width * m_Height, 0);
  for (const Run & run : Runs())
  {
    std::fill_n(bytes + run.y * m_Width + run.begin, run.end - run.begin, 1);
  }
}

std::vector<Component>
FindComponents(const BitImage & image)
{
  const std::vector<BitImage::Run> runs = image.Runs();
  std::vector<std::size_t>         parents(runs.size());
  std::iota(parents.begin(), parents.end(), 0);
  const auto rootOf = [&](std::size_t run) {
    while (parents[run] != run)
    {
      run = parents[run] = parents[parents[run]];
    }
    return run;
  };
  std::size_t above = 0;
  for (std::size_t own = 0; own < runs.size(); ++own)
  {
    const BitImage::Run & run = runs[own];
    while (runs[above].y < run.y - 1 || (runs[above].y < run.y && runs[above].end < run.begin))
    {
      ++above;
    }
    for (std::size_t other = above; runs[other].y < run.y && runs[other].begin <= run.end; ++other)
    {
      const std::size_t first = rootOf(other);
      const std::size_t second = rootOf(own);
      parents[std::max(first, second)] = std::min(first, second);
    }
  }

  std::vector<Component>   components;
  std::vector<std::size_t> numbers(runs.size());
  for (std::size_t own = 0; own < runs.size(); ++own)
  {
    const std::size_t root = rootOf(own);
    if (root == own)
    {
      numbers[own] = components.size();
      components.emplace_back();
    }
    components[numbers[root]].Add(runs[own]);
  }
  return components;
}
} // namespace despeckle
