#include "despeckleTiling.h"

#include "despeckleTileLoader.h"

#include <atomic>

namespace despeckle
{
namespace
{
/** So many as can work at once within a budget of scratch memory. */
std::size_t
WorkersAffordable(const Algorithm & algorithm, const Box & region)
{
  constexpr Coordinate budget = 1'500'000'000;
  // About what the networks take.
  constexpr Coordinate bytesPerPixel = 32;
  const Box            tile =
    Box{ {}, algorithm.LargestTile() }.Shifted(region.lower).Intersection(region).Grown(algorithm.Halo());
  return static_cast<std::size_t>(std::max<Coordinate>(budget / bytesPerPixel / (tile.Count() + 1), 2));
}

/** Tiles of equal size, and enough of them for every worker. */
Index
TileSize(const Box & region, Index size, std::size_t workers)
{
  for (unsigned axis = 0; axis < 3; ++axis)
  {
    size[axis] = CeilDivide(region.Size(axis), CeilDivide(region.Size(axis), size[axis]));
  }
  constexpr Coordinate shortest = 32;
  while (Box{ {}, { region.Size(0), region.Size(1), region.Size(2) } }.Cells(size).Count() <
           static_cast<Coordinate>(workers) &&
         std::max(size[0], size[1]) >= 2 * shortest)
  {
    // Across the longer side, the halos cost least. A sector's left and right hold as much, too.
    Coordinate & longer = size[size[0] > size[1] ? 0 : 1];
    longer = CeilDivide(longer, 2);
  }
  return size;
}

void
FilterTogether(const TeamAlgorithm &                                                algorithm,
               const TileLoader &                                                   loader,
               const Box &                                                          tile,
               const Box &                                                          tissue,
               const std::function<void(const Box &, const Plane &, Workspace &)> & take,
               const Team &                                                         team)
{
  const Plane filtered = team.Own().NewPlane(tissue);
  if (!tissue.Empty())
  {
    const Plane pixels = team.Own().NewPlane(tissue.Grown(algorithm.Halo()));
    team.ForEachShare(pixels.box,
                      [&](const Box & share, Workspace & own) { loader.LoadRows(pixels.Part(share), own); });
    algorithm.FilterTogether(pixels, filtered, team);
  }
  team.ForEachShare(tile, [&](const Box & share, Workspace & own) {
    const Box part = share.Intersection(tissue);
    take(share, part.Empty() ? Plane() : filtered.Part(part), own);
  });
}
} // namespace

void
Tiler::Run(const Algorithm * algorithm,
           const Masked &    input,
           const Box &       image,
           const Box &       region,
           Blend             output,
           const Workers &   workers)
{
  if (algorithm == nullptr || region.Empty())
  {
    CopyPixels(output.originals, output.result, region);
    return;
  }
  ForEachTile(*algorithm, input, image, region, workers, [&](const Box & tile, const Plane & filtered, Workspace &) {
    if (filtered.box.Count() < tile.Count())
    {
      CopyPixels(output.originals, output.result, tile);
    }
    for (const Index row : Rows(filtered.box))
    {
      output.Write(row, filtered.box.Size(0), input.MaskAt(row), filtered.At(row));
    }
  });
}

void
Tiler::Run(const Algorithm & algorithm,
           const Masked &    input,
           const Box &       image,
           const Plane &     result,
           const Workers &   workers)
{
  const Box tissue = TissueBounds(input, result.box);
  if (tissue.Empty())
  {
    return;
  }
  ForEachTile(
    algorithm, input, image, tissue, workers, [&](const Box &, const Plane & filtered, Workspace & workspace) {
      const Coordinate width = filtered.box.Size(0);
      auto *           levels = workspace.NewArray<float>(width);
      for (const Index row : Rows(filtered.box))
      {
        input.Read(row, width, levels);
        // Adding 0 times the input brings its NaNs.
        std::transform(levels, levels + width, filtered.At(row), result.At(row), [](float level, float value) {
          return value + 0 * level;
        });
      }
    });
}

void
Tiler::ForEachTile(const Algorithm &                                                    algorithm,
                   const Masked &                                                       input,
                   const Box &                                                          image,
                   const Box &                                                          region,
                   const Workers &                                                      workers,
                   const std::function<void(const Box &, const Plane &, Workspace &)> & take)
{
  const auto *      shared = workers.areStandingBy ? dynamic_cast<const TeamAlgorithm *>(&algorithm) : nullptr;
  const std::size_t count = shared != nullptr ? 1 : std::min(workers.count, WorkersAffordable(algorithm, region));
  const Index       size = TileSize(region, algorithm.LargestTile(), count);
  std::vector<Box>  tiles;
  for (const Index place : Positions(Box::OfSize(region.Size(0), region.Size(1), region.Size(2)).Cells(size)))
  {
    tiles.push_back(BoxAt(place).Pixels(size).Shifted(region.lower).Intersection(region));
  }
  m_Workspaces.resize(std::max(std::min(count, tiles.size()), m_Workspaces.size()));

  const Workspace::Scope sharedScope(m_Shared);
  const Team             team(workers.areStandingBy ? workers : Workers(), m_Workspaces);
  const TileLoader       loader(input, image, region, algorithm.Halo(), m_Shared, &team);
  if (shared != nullptr)
  {
    for (const Box & tile : tiles)
    {
      FilterTogether(*shared, loader, tile, TissueBounds(input, tile), take, Team(workers, m_Workspaces));
    }
    return;
  }
  std::atomic<std::size_t> next{ 0 };
  workers.Share(std::min(count, tiles.size()), [&](std::size_t worker) {
    Workspace & workspace = m_Workspaces[worker];
    for (std::size_t number = next++; number < tiles.size(); number = next++)
    {
      const Workspace::Scope scope(workspace);
      const Plane            filtered = workspace.NewPlane(TissueBounds(input, tiles[number]));
      if (!filtered.box.Empty())
      {
        algorithm.FilterWithin(
          TissueOutline(input, filtered.box), loader.Load(filtered.box, workspace), filtered, workspace);
      }
      take(tiles[number], filtered, workspace);
      if (workers.report && !workers.report(1.0F / static_cast<float>(tiles.size())))
      {
        next = tiles.size();
      }
    }
  });
}
} // namespace despeckle
