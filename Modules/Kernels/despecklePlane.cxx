#include "despecklePlane.h"

#include <atomic>
#include <cstdlib>
#include <new>

namespace despeckle
{
namespace
{
constexpr std::size_t VectorBytes = MaximumLanes * sizeof(float);
constexpr std::size_t SmallestBlock = std::size_t{ 8 } << 20U;

/** Blocks of the smallest size that wait for the next workspace. Faulting in new pages takes a third of a frame's time.
 */
std::array<std::atomic<void *>, 8> spareBlocks{};

void *
NewBlock(std::size_t size)
{
  for (std::atomic<void *> & place : spareBlocks)
  {
    if (void * spare = size == SmallestBlock ? place.exchange(nullptr) : nullptr)
    {
      return spare;
    }
  }
  // Zeroed, since kernels read the lanes past a row; calloc touches no page before it is used.
  return std::calloc(size + VectorBytes, 1);
}
} // namespace

void
Workspace::Free::operator()(void * memory) const
{
  for (std::atomic<void *> & place : spareBlocks)
  {
    if (void * empty = nullptr; size == SmallestBlock && place.compare_exchange_strong(empty, memory))
    {
      return;
    }
  }
  std::free(memory);
}

void *
Workspace::Take(std::size_t bytes)
{
  bytes = (bytes / VectorBytes + 3) * VectorBytes;
  while (m_Block < m_Blocks.size() && m_Used + bytes > m_Blocks[m_Block].size)
  {
    ++m_Block;
    m_Used = 0;
  }
  if (m_Block == m_Blocks.size())
  {
    const std::size_t           size = std::max(bytes, SmallestBlock);
    std::size_t                 room = size + VectorBytes;
    std::unique_ptr<void, Free> memory(NewBlock(size), { size });
    if (!memory)
    {
      throw std::bad_alloc();
    }
    void * aligned = memory.get();
    std::align(VectorBytes, size, aligned, room);
    m_Blocks.push_back({ std::move(memory), static_cast<char *>(aligned), size });
  }
  void * taken = m_Blocks[m_Block].aligned + m_Used;
  m_Used += bytes;
  return taken;
}

Plane
Workspace::NewPlane(const Box & box)
{
  // An odd number of vectors a row keeps the rows of a window out of each other's cache sets.
  const Coordinate rowStride = (CeilDivide(box.Size(0), MaximumLanes) | 1) * MaximumLanes;
  const Coordinate sliceStride = rowStride * box.Size(1);
  return { NewArray<float>(sliceStride * box.Size(2)), box, rowStride, sliceStride };
}

void
Fill(const Plane & result, float value)
{
  for (const Index row : Rows(result.box))
  {
    std::fill_n(result.At(row), result.box.Size(0), value);
  }
}

void
Copy(const Plane & source, const Plane & result)
{
  for (const Index row : Rows(result.box))
  {
    std::copy_n(source.At(row), result.box.Size(0), result.At(row));
  }
}
} // namespace despeckle
