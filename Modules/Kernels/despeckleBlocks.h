#ifndef despeckleBlocks_h
#define despeckleBlocks_h

#include "despecklePlane.h"

// Between pixels and the blocks of a grid that is anchored at pixel zero.
namespace despeckle
{
/** The block that the networks take as one place. */
constexpr Index Square{ 2, 2, 1 };

/** For each block, how many values are not NaN, and the sums of their first three powers. Empty planes are left out. */
struct BlockMoments
{
  Plane counts;
  Plane sums;
  Plane squares;
  Plane cubes;
};

/** Sums the pixels of `box`, block by block. The results cover box.Cells(block). */
void
SumBlocks(const Plane &        source,
          const Box &          box,
          const Index &        block,
          const BlockMoments & moments,
          Workspace &          workspace);

/** The means of a box of blocks. Blocks of one pixel are the source's own. */
Plane
MeansOfBlocks(const Plane & source, const Box & blocks, const Index & block, Workspace & workspace);

/** The block whose centre is at or before a pixel, and how far the pixel lies towards the next centre. */
inline std::pair<Coordinate, float>
BetweenBlocks(Coordinate pixel, Coordinate side)
{
  const Coordinate halfPixels = 2 * pixel + 1 - side;
  const Coordinate before = FloorDivide(halfPixels, 2 * side);
  return { before, static_cast<float>(halfPixels - 2 * side * before) / static_cast<float>(2 * side) };
}

/** The blocks whose centres surround these pixels. */
Box
BlocksAround(const Box & pixels, const Index & block);

/** Linear between the centres of the blocks, which cover BlocksAround(result.box). */
void
InterpolateBlocks(const Plane & blocks, const Index & block, const Plane & result, Workspace & workspace);

/** Each pixel gets the value of its block. */
void
RepeatBlocks(const Plane & blocks, const Index & block, const Plane & result);
} // namespace despeckle

#endif
