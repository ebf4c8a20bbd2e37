#include "despeckleBlocks.h"

#include "despeckleLinear.h"

#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "despeckleBlocks.cxx"
#include <hwy/foreach_target.h>

#include "despeckleSimd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace despeckle::HWY_NAMESPACE
{
/** Sums each column of a box into the four rows of `columns`. */
HWY_INLINE void
SumColumns(const Plane & source, const Box & box, const Plane & columns)
{
  for (Coordinate x = box.lower[0]; x < box.upper[0]; x += LaneCount())
  {
    Floats count = All(0);
    Floats sum = count;
    Floats squares = count;
    Floats cubes = count;
    for (Coordinate z = box.lower[2]; z < box.upper[2]; ++z)
    {
      const float * pixels = source.At(x, box.lower[1], z);
      for (Coordinate y = box.lower[1]; y < box.upper[1]; ++y, pixels += source.rowStride)
      {
        const auto   missing = hn::IsNaN(Read(pixels));
        const Floats value = hn::IfThenZeroElse(missing, Read(pixels));
        const Floats square = value * value;
        count = count + hn::IfThenZeroElse(missing, All(1));
        sum = sum + value;
        squares = squares + square;
        cubes = hn::MulAdd(square, value, cubes);
      }
    }
    Write(columns.At(x, 0, 0), count);
    Write(columns.At(x, 1, 0), sum);
    Write(columns.At(x, 2, 0), squares);
    Write(columns.At(x, 3, 0), cubes);
  }
}

void
SumBlocks(const Plane &        source,
          const Box &          box,
          const Index &        block,
          const BlockMoments & moments,
          Workspace &          workspace)
{
  const Workspace::Scope             scope(workspace);
  const Box                          blocks = box.Cells(block);
  const Plane                        columns = workspace.NewPlane(Box::OfSize(0, 4).WithAxisOf(box, 0));
  const std::array<const Plane *, 4> results{ &moments.counts, &moments.sums, &moments.squares, &moments.cubes };
  for (const Index row : Rows(blocks))
  {
    SumColumns(source, BoxAt(row).Pixels(block).Intersection(box).WithAxisOf(box, 0), columns);
    for (Coordinate power = 0; power < 4; ++power)
    {
      if (!*results[power])
      {
        continue;
      }
      float *       sums = results[power]->At(row);
      const float * first = columns.At(box.lower[0], power, 0);
      for (Coordinate x = row[0]; x < blocks.upper[0]; ++x)
      {
        const float * last = columns.At(std::min((x + 1) * block[0], box.upper[0]), power, 0);
        *sums++ = std::accumulate(first, last, 0.0F);
        first = last;
      }
    }
  }
}

void
InterpolateBlocks(const Plane & blocks, const Index & block, const Plane & result, Workspace & workspace)
{
  const Workspace::Scope scope(workspace);
  const Box              around = BlocksAround(result.box, block);
  const Plane            wide = workspace.NewPlane(around.WithAxisOf(result.box, 0));
  for (Coordinate x = result.box.lower[0]; x < result.box.upper[0]; ++x)
  {
    const auto [left, share] = BetweenBlocks(x, block[0]);
    for (const Index row : Rows(around))
    {
      const float * pair = blocks.At(left, row[1], row[2]);
      *wide.At(x, row[1], row[2]) = pair[0] + share * (pair[block[0] > 1 ? 1 : 0] - pair[0]);
    }
  }
  for (const Index row : Rows(result.box))
  {
    const auto [top, down] = BetweenBlocks(row[1], block[1]);
    const auto [front, back] = BetweenBlocks(row[2], block[2]);
    const float *    first = wide.At(row[0], top, front);
    const Coordinate below = block[1] > 1 ? wide.rowStride : 0;
    const Coordinate behind = block[2] > 1 ? wide.sliceStride : 0;
    const auto       mix = [down = down, back = back](Floats a, Floats b, Floats c, Floats d) HWY_ATTR {
      const Floats inFront = hn::MulAdd(All(down), b - a, a);
      return hn::MulAdd(All(back), hn::MulAdd(All(down), d - c, c) - inFront, inFront);
    };
    MapRow(result.box.Size(0), result.At(row), mix, first, first + below, first + behind, first + behind + below);
  }
}
} // namespace despeckle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace despeckle
{
HWY_EXPORT(SumBlocks);
HWY_EXPORT(InterpolateBlocks);

void
SumBlocks(const Plane &        source,
          const Box &          box,
          const Index &        block,
          const BlockMoments & moments,
          Workspace &          workspace)
{
  HWY_DYNAMIC_DISPATCH(SumBlocks)(source, box, block, moments, workspace);
}

void
InterpolateBlocks(const Plane & blocks, const Index & block, const Plane & result, Workspace & workspace)
{
  HWY_DYNAMIC_DISPATCH(InterpolateBlocks)(blocks, block, result, workspace);
}

Plane
MeansOfBlocks(const Plane & source, const Box & blocks, const Index & block, Workspace & workspace)
{
  const Coordinate count = Box{ {}, block }.Count();
  if (count == 1)
  {
    return source.Part(blocks);
  }
  const Plane means = workspace.NewPlane(blocks);
  SumBlocks(source, blocks.Pixels(block), block, { {}, means, {}, {} }, workspace);
  WeightedSum({ { &means, {}, 1 / static_cast<float>(count) } }, means, workspace);
  return means;
}

Box
BlocksAround(const Box & pixels, const Index & block)
{
  return Box::Map([&](unsigned axis) { return BetweenBlocks(pixels.lower[axis], block[axis]).first; },
                  [&](unsigned axis) {
                    return BetweenBlocks(pixels.upper[axis] - 1, block[axis]).first + (block[axis] > 1 ? 2 : 1);
                  });
}

void
RepeatBlocks(const Plane & blocks, const Index & block, const Plane & result)
{
  const Box cells = result.box.Cells(block);
  for (const Index row : Rows(cells))
  {
    const Box     rows = BoxAt(row).Pixels(block).WithAxisOf(result.box, 0).Intersection(result.box);
    float *       first = result.At(rows.lower);
    const float * value = blocks.At(row);
    for (Coordinate x = rows.lower[0], end = (row[0] + 1) * block[0]; x < rows.upper[0]; x = end, end += block[0])
    {
      std::fill(first + (x - rows.lower[0]), first + (std::min(end, rows.upper[0]) - rows.lower[0]), *value++);
    }
    for (const Index other : Rows(rows))
    {
      if (result.At(other) != first)
      {
        std::copy_n(first, rows.Size(0), result.At(other));
      }
    }
  }
}
} // namespace despeckle
#endif
