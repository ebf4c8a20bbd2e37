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

/** Adds up each run of `side` columns, from left to right. */
HWY_INLINE void
SumRuns(const float * columns, Coordinate side, Coordinate count, float * sums)
{
  if (side != 2 && side != 4)
  {
    for (Coordinate x = 0; x < count; ++x)
    {
      sums[x] = std::accumulate(columns + x * side, columns + (x + 1) * side, 0.0F);
    }
    return;
  }
  for (Coordinate x = 0; x < count; x += LaneCount())
  {
    Floats a;
    Floats b;
    Floats c = All(0);
    Floats d = c;
    if (side == 2)
    {
      hn::LoadInterleaved2(FloatTag(), columns + 2 * x, a, b);
    }
    else
    {
      hn::LoadInterleaved4(FloatTag(), columns + 4 * x, a, b, c, d);
    }
    Write(sums + x, a + b + c + d);
  }
}

void
SumBlocks(const Plane &        source,
          const Box &          box,
          const Index &        block,
          const BlockMoments & moments,
          Workspace &          workspace)
{
  const Workspace::Scope scope(workspace);
  const Box              blocks = box.Cells(block);
  const Box              whole = blocks.Pixels(block);
  const Plane            columns =
    workspace.NewPlane(Box::OfSize(0, 4).WithAxisOf(whole.Grown({}, { 4 * MaximumLanes, 0, 0 }), 0));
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
      std::fill(columns.At(whole.lower[0], power, 0), columns.At(box.lower[0], power, 0), 0.0F);
      std::fill(columns.At(box.upper[0], power, 0), columns.At(whole.upper[0], power, 0), 0.0F);
      SumRuns(columns.At(whole.lower[0], power, 0), block[0], blocks.Size(0), results[power]->At(row));
    }
  }
}

/** A row of pixels, from the centre of its first block to that of its last. */
HWY_INLINE void
InterpolateRow(const float * blocks, Coordinate count, Coordinate side, float * pixels)
{
  if (side == 2)
  {
    for (Coordinate x = 0; x + 1 < count; x += LaneCount())
    {
      const Floats first = Read(blocks + x);
      const Floats rise = Read(blocks + x + 1) - first;
      hn::StoreInterleaved2(first + All(0.25F) * rise, first + All(0.75F) * rise, FloatTag(), pixels + 2 * x);
    }
    return;
  }
  for (Coordinate place = 0; place < side; ++place)
  {
    const float share = BetweenBlocks(side / 2 + place, side).second;
    for (Coordinate x = 0; x + 1 < count; ++x)
    {
      pixels[x * side + place] = blocks[x] + share * (blocks[x + 1] - blocks[x]);
    }
  }
}

void
InterpolateBlocks(const Plane & blocks, const Index & block, const Plane & result, Workspace & workspace)
{
  const Workspace::Scope scope(workspace);
  const Box              around = BlocksAround(result.box, block);
  Plane                  wide = blocks;
  if (block[0] > 1)
  {
    const Box spanned = around.Pixels(block).Shifted({ block[0] / 2, 0, 0 }).Grown({}, { 2 * MaximumLanes, 0, 0 });
    wide = workspace.NewPlane(around.WithAxisOf(spanned, 0));
    for (const Index row : Rows(around))
    {
      InterpolateRow(blocks.At(row), around.Size(0), block[0], wide.At(spanned.lower[0], row[1], row[2]));
    }
  }
  for (const Index row : Rows(result.box))
  {
    const auto [top, down] = BetweenBlocks(row[1], block[1]);
    const auto [front, back] = BetweenBlocks(row[2], block[2]);
    const float *    first = wide.At(row[0], top, front);
    const Coordinate below = block[1] > 1 ? wide.rowStride : 0;
    const Coordinate behind = block[2] > 1 ? wide.sliceStride : 0;
    const auto       mix = [toBelow = down, toBehind = back](Floats a, Floats b, Floats c, Floats d) HWY_ATTR {
      const Floats inFront = hn::MulAdd(All(toBelow), b - a, a);
      return hn::MulAdd(All(toBehind), hn::MulAdd(All(toBelow), d - c, c) - inFront, inFront);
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
