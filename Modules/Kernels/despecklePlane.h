#ifndef despecklePlane_h
#define despecklePlane_h

#include "despeckleBox.h"

#include <memory>
#include <vector>

namespace despeckle
{
/** Kernels work in whole vectors of at most this many floats, so that no pixel takes a scalar path with other rounding.
 */
constexpr Coordinate MaximumLanes = 16;

/** A view of floats, addressed by their position in the whole image.
 *
 * A kernel fills the box of its result and may write up to a vector past the end of each row. It may read as far past
 * the rows of its sources. Planes from a Workspace leave that room. */
struct Plane
{
  float *    first{};
  Box        box;
  Coordinate rowStride{};
  Coordinate sliceStride{};

  explicit operator bool() const { return first != nullptr; }

  float *
  At(Coordinate x, Coordinate y, Coordinate z) const
  {
    return first + (z - box.lower[2]) * sliceStride + (y - box.lower[1]) * rowStride + (x - box.lower[0]);
  }

  float *
  At(const Index & position) const
  {
    return At(position[0], position[1], position[2]);
  }

  /** The same values, each at its position plus `shift`. */
  Plane
  Moved(const Index & shift) const
  {
    return { first, box.Shifted(shift), rowStride, sliceStride };
  }

  /** This memory, for a box that is no larger. */
  Plane
  Reused(const Box & other) const
  {
    return { first, other, rowStride, sliceStride };
  }

  Plane
  Part(const Box & part) const
  {
    return { At(part.lower), part, rowStride, sliceStride };
  }
};

/** One thread's scratch memory. It is handed out and taken back as a stack, and grows only during the first tiles. */
class Workspace
{
public:
  /** Takes back, when it ends, all that was handed out during its life. */
  class Scope
  {
  public:
    explicit Scope(Workspace & workspace)
      : m_Workspace(workspace)
      , m_Block(workspace.m_Block)
      , m_Used(workspace.m_Used)
    {}
    Scope(const Scope &) = delete;
    Scope &
    operator=(const Scope &) = delete;
    ~Scope()
    {
      m_Workspace.m_Block = m_Block;
      m_Workspace.m_Used = m_Used;
    }

  private:
    Workspace & m_Workspace;
    std::size_t m_Block;
    std::size_t m_Used;
  };

  Plane
  NewPlane(const Box & box);

  /** Uninitialised room for plain values, and for a vector beyond them. */
  template <typename T>
  T *
  NewArray(Coordinate count)
  {
    return static_cast<T *>(Take(static_cast<std::size_t>(count) * sizeof(T)));
  }

private:
  struct Free
  {
    std::size_t size;

    void
    operator()(void * memory) const;
  };
  struct Block
  {
    std::unique_ptr<void, Free> memory;
    char *                      aligned;
    std::size_t                 size;
  };

  void *
  Take(std::size_t bytes);

  std::vector<Block> m_Blocks;
  std::size_t        m_Block{};
  std::size_t        m_Used{};
};

void
Fill(const Plane & result, float value);

void
Copy(const Plane & source, const Plane & result);
} // namespace despeckle

#endif
