#include "despeckleTileLoader.h"

#include "despeckleBlocks.h"
#include "despeckleBytes.h"
#include "despeckleLinear.h"

#include <cstring>
#include <functional>
#include <numeric>

namespace despeckle
{
namespace
{
constexpr Coordinate BlockSide = 4;

Index
BlockFor(const Index & halo)
{
  return { halo[0] > 0 ? BlockSide : 1, halo[1] > 0 ? BlockSide : 1, halo[2] > 0 ? BlockSide : 1 };
}

/** Calls `read(source, count, row)` for the part of each row that lies in the image, and mirrors it into the rest. */
template <typename TRead>
void
LoadMirrored(const Box & image, const Plane & result, const TRead & read)
{
  const Box inside = result.box.Intersection(image);
  for (const auto [left, y, z] : Rows(result.box))
  {
    float * row = result.At(inside.lower[0], y, z);
    read(Index{ inside.lower[0], Mirror(y, image.Size(1)), Mirror(z, image.Size(2)) }, inside.Size(0), row);
    const Coordinate width = image.Size(0);
    const bool       folds = left < -width || result.box.upper[0] > 2 * width;
    for (Coordinate x = left; x < 0; ++x)
    {
      row[x] = row[folds ? Mirror(x, width) : -1 - x];
    }
    for (Coordinate x = width; x < result.box.upper[0]; ++x)
    {
      row[x - inside.lower[0]] = row[(folds ? Mirror(x, width) : 2 * width - 1 - x) - inside.lower[0]];
    }
  }
}

bool
IsAllTissue(const PixelSpan & mask, const Box & box)
{
  bool isAll = true;
  for (const Index row : Rows(box))
  {
    isAll = isAll && std::memchr(mask.At(row), 0, box.Size(0)) == nullptr;
  }
  return isAll;
}

/** Adds to each block half of the two that lie `step` away. Outside the box there is nothing. */
void
Spread(const Plane & blocks, unsigned axis, Coordinate step, Workspace & workspace)
{
  const Workspace::Scope scope(workspace);
  const Plane            padded = workspace.NewPlane(blocks.box.Grown(AlongAxis(step, axis)));
  Fill(padded, 0);
  Copy(blocks, padded.Part(blocks.box));
  WeightedSum(
    { { &padded, AlongAxis(-step, axis), 0.5F }, { &padded, {}, 1 }, { &padded, AlongAxis(step, axis), 0.5F } },
    blocks,
    workspace);
}
} // namespace

void
LoadWithGaps(const Masked & input, const Box & image, const Plane & result)
{
  LoadMirrored(
    image, result, [&](const Index & source, Coordinate count, float * row) { input.Read(source, count, row); });
}

Index
TileLoader::InputMargin(const Index & halo, bool mayHaveGaps)
{
  Index margin = halo;
  for (Coordinate & length : margin)
  {
    length += mayHaveGaps && length > 0 ? (CeilDivide(length, BlockSide) + 1) * BlockSide - 1 : 0;
  }
  return margin;
}

TileLoader::TileLoader(const Masked & input,
                       const Box &    image,
                       const Box &    region,
                       const Index &  halo,
                       Workspace &    workspace,
                       const Team *   helpers)
  : m_Input(input)
  , m_Image(image)
  , m_Halo(halo)
  , m_Block(BlockFor(halo))
{
  const Box pixels = region.Grown(InputMargin(halo, true)).Intersection(image);
  if (input.mask && IsAllTissue(input.mask, pixels))
  {
    m_Input.mask = {};
  }
  if (!m_Input.MayHaveGaps())
  {
    return;
  }
  const Box              blocks = pixels.Cells(m_Block);
  const Plane            filling = workspace.NewPlane(blocks);
  const Workspace::Scope scope(workspace);
  const Plane            counts = workspace.NewPlane(blocks);
  const Plane            sums = workspace.NewPlane(blocks);
  const Team             alone(workspace);
  const Team &           team = helpers != nullptr ? *helpers : alone;
  std::atomic<bool>      hasGaps{};
  team.ForEachShare(blocks, [&](const Box & share, Workspace & own) {
    for (const Index row : Rows(share))
    {
      const Workspace::Scope rowScope(own);
      const Plane strip = own.NewPlane(BoxAt(row).Pixels(m_Block).WithAxisOf(pixels, 0).Intersection(pixels));
      LoadWithGaps(input, image, strip);
      SumBlocks(strip, strip.box, m_Block, { counts, sums, {}, {} }, own);
      const auto add = [](Coordinate sum, float count) { return sum + static_cast<Coordinate>(count); };
      if (!hasGaps &&
          std::accumulate(counts.At(row), counts.At(row) + blocks.Size(0), Coordinate{}, add) < strip.box.Count())
      {
        hasGaps = true;
      }
    }
  });
  if (!hasGaps)
  {
    return;
  }

  // Each round doubles the reach, and settles the blocks that tissue has just reached.
  m_Filling = filling;
  Fill(filling, std::numeric_limits<float>::quiet_NaN());
  const Coordinate reach = CeilDivide(*std::max_element(halo.begin(), halo.end()), BlockSide);
  for (Coordinate reached = 0; reached < reach; reached = 2 * reached + 1)
  {
    const auto spreading = [&](const Plane & plane) {
      return [&](Workspace & own) {
        for (unsigned axis = 0; axis < 3; ++axis)
        {
          const Coordinate step = std::min(reached + 1, CeilDivide(halo[axis], BlockSide) - reached);
          if (step > 0)
          {
            Spread(plane, axis, step, own);
          }
        }
      };
    };
    team.Both(spreading(counts), spreading(sums));
    const Workspace::Scope roundScope(workspace);
    auto *                 means = workspace.NewArray<float>(blocks.Size(0));
    for (const Index row : Rows(blocks))
    {
      std::transform(sums.At(row), sums.At(row) + blocks.Size(0), counts.At(row), means, std::divides<>());
      FillGaps(means, blocks.Size(0), filling.At(row));
    }
  }
  // What is still open lies too far from tissue to matter, but must be a number.
  for (const Index row : Rows(blocks))
  {
    std::replace_if(
      filling.At(row), filling.At(row) + blocks.Size(0), [](float level) { return std::isnan(level); }, 0.0F);
  }
}

Plane
TileLoader::Load(const Box & tile, Workspace & workspace) const
{
  const Plane result = workspace.NewPlane(tile.Grown(m_Halo));
  LoadRows(result, workspace);
  return result;
}

void
TileLoader::LoadRows(const Plane & result, Workspace & workspace) const
{
  if (!m_Filling)
  {
    LoadWithGaps(m_Input, m_Image, result);
    return;
  }
  const Workspace::Scope scope(workspace);
  const Plane            filling = workspace.NewPlane(BoxAt({}).WithAxisOf(result.box.Intersection(m_Image), 0));
  Index                  filledFor{ 0, -1, -1 };
  LoadMirrored(m_Image, result, [&](const Index & source, Coordinate count, float * row) {
    const Index blockRow{ 0, source[1] / m_Block[1], source[2] / m_Block[2] };
    if (blockRow != filledFor)
    {
      RepeatBlocks(m_Filling.Moved({ 0, -blockRow[1], -blockRow[2] }), m_Block, filling);
      filledFor = blockRow;
    }
    m_Input.Read(source, count, row);
    FillGaps(filling.first, count, row);
  });
}
} // namespace despeckle
