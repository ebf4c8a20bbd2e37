#include "despeckleScanShape.h"

#include "despeckleHull.h"

namespace despeckle
{
namespace
{
/** The echoes that the hull must hold. A missed dot of ink must not stretch it, nor must a symbol or ringing. */
BitImage
FindAnchors(const BitImage & scan, const Echoes & echoes, const BitImage & ink)
{
  const BitImage   bare = scan & echoes.bare;
  const BitImage   solid = echoes.isNoisy
                             ? (bare - (ink.Dilated(5, 5) - echoes.clear)).Opened(1, 1)
                             : (bare.Opened(1, 1) | (bare.Dilated(3, 3).Opened(6, 6) & bare)).GrownThrough(bare, 4);
  const Coordinate few = solid.Count() / 50;
  BitImage         symbols(scan.Bounds());
  for (const Component & cluster : FindComponents(solid.Dilated(10, 10)))
  {
    if (cluster.CountOf(solid) < few && cluster.CountOf(ink) > 0)
    {
      cluster.AddTo(symbols);
    }
  }
  return solid - symbols;
}

/** Pieces above each other are one scan, parted by fluid. Small pieces on their own are no scan. */
std::vector<BitImage>
GroupPieces(const BitImage & scan, const BitImage & echoes)
{
  std::vector<Component> pieces = FindComponents(scan);
  std::stable_sort(
    pieces.begin(), pieces.end(), [](const Component & a, const Component & b) { return a.area > b.area; });
  const Coordinate      smallest = std::min<Coordinate>(scan.Bounds().Count() / 4, 300);
  std::vector<Box>      bounds;
  std::vector<BitImage> groups;
  for (const Component & piece : pieces)
  {
    if (piece.area < smallest || piece.CountOf(echoes) * 5 < smallest)
    {
      continue;
    }
    const auto group = std::find_if(bounds.begin(), bounds.end(), [&](const Box & box) {
      return 2 * box.Intersection(piece.bounds).Size(0) > std::min(box.Size(0), piece.bounds.Size(0));
    });
    if (group != bounds.end())
    {
      *group = group->Union(piece.bounds);
      piece.AddTo(groups[group - bounds.begin()]);
    }
    else if (piece.area * 40 >= pieces[0].area)
    {
      bounds.push_back(piece.bounds);
      piece.AddTo(groups.emplace_back(scan.Bounds()));
    }
  }
  return groups;
}

/** The share of `land` within reach of a gap that is `lit`. */
double
LitShore(const Component & gap, const BitImage & land, const BitImage & lit, Coordinate reach)
{
  Coordinate shore = 0;
  Coordinate shining = 0;
  for (const BitImage::Run & run : gap.runs)
  {
    for (const Index & shift : { Index{ -reach, 0, 0 }, { reach, 0, 0 }, { 0, -reach, 0 }, { 0, reach, 0 } })
    {
      const Box beside = run.Bounds().Shifted(shift).Intersection(land.Bounds());
      if (!beside.Empty())
      {
        shore += land.CountIn({ beside.lower[1], beside.lower[0], beside.upper[0] });
        shining += lit.CountIn({ beside.lower[1], beside.lower[0], beside.upper[0] });
      }
    }
  }
  return static_cast<double>(shining) / static_cast<double>(std::max<Coordinate>(shore, 1));
}

/** What a hull holds that is not of the scan. */
BitImage
FindBays(const BitImage & hull, const BitImage & scan, const Echoes & echoes, const BitImage & ink)
{
  constexpr Coordinate smallest = 40;
  const BitImage       border = (~hull).Dilated(3, 3);
  const Box            inner = hull.Bounds().Grown(AlongAxes(-1, 2));
  const BitImage       gaps = hull - scan;
  BitImage             sharp(hull.Bounds());
  BitImage             soft = sharp;
  const BitImage       land = (hull & scan) - ink;
  const BitImage       lit = land & echoes.clear;
  for (const Component & gap : FindComponents(gaps.Opened(1, 1)))
  {
    const bool isLabel = gap.area >= 5 * smallest && gap.area * 10 >= gap.bounds.Count() * 8;
    const bool isOpen = gap.CountOf(border) > 0 || !inner.Contains(gap.bounds);
    if (gap.area >= smallest && (isLabel || isOpen))
    {
      // The network leaves some black beside echoes that fade, and none beside an edge.
      const bool isSharp = LitShore(gap, land, lit, 3) >= 0.4;
      gap.AddTo(isSharp ? sharp : soft);
      sharp.Add(isSharp && isLabel && !isOpen ? gap.bounds.Grown(AlongAxes(1, 2)) : Box());
    }
  }
  if (sharp.Count() > 0)
  {
    sharp = sharp.GrownThrough(gaps, 2).GrownThrough(gaps - echoes.any, 30).GrownThrough(~echoes.any, 2);
  }
  // The network may overlook a shallow face. It lies along the hull, which a shadow only meets.
  const BitImage edge = (~hull).Dilated(1, 1);
  const BitImage echoing = (hull & echoes.any) - ink;
  const BitImage plain = echoing & echoes.clear;
  for (const Component & gap : FindComponents(hull - echoes.any))
  {
    const bool isShallow =
      gap.CountOf(border) >= std::min(gap.area, 2 * std::max(gap.bounds.Size(0), gap.bounds.Size(1)));
    if (isShallow && gap.CountOf(edge) > 0 && LitShore(gap, echoing, plain, echoes.isNoisy ? 2 : 1) >= 0.8)
    {
      gap.AddTo(sharp);
    }
  }
  const BitImage drawn = (soft & echoes.clear).Dilated(3, 3) & gaps;
  return sharp | drawn;
}
} // namespace

BitImage
ShapeScans(const BitImage & scan, const Echoes & echoes, const BitImage & ink, const BitImage & coloured)
{
  // The network is least sure where the picture ends.
  BitImage inner(scan.Bounds());
  inner.Add(scan.Bounds().Grown(AlongAxes(-2, 2)));
  const BitImage own = scan.GrownThrough(echoes.any - inner, 3) - echoes.panels;
  const BitImage anchors = FindAnchors(own - coloured.Dilated(3, 3), echoes, ink);
  BitImage       shapes(scan.Bounds());
  for (const BitImage & group : GroupPieces(own, anchors))
  {
    const BitImage hull = HullOf(group & anchors);
    shapes = shapes | (hull - FindBays(hull, own, echoes, ink));
  }
  return shapes;
}
} // namespace despeckle
