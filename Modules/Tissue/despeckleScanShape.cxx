#include "despeckleScanShape.h"

#include "despeckleHull.h"

// Lengths are in pixels, and areas in square pixels. Scanners draw text and symbols at much the same size on any
// screen.

namespace despeckle
{
namespace
{
/** Opening by this radius removes single pixels and hairlines. */
constexpr Coordinate SpeckRadius = 1;

/** The echoes that the hull must hold. A missed dot of annotation must not stretch it, nor must a symbol or ringing. */
BitImage
FindAnchors(const BitImage & scan, const Echoes & echoes, const BitImage & annotation)
{
  // Lossy compression rings about this far around a mark, within its block of 8 pixels.
  constexpr Coordinate ringingReach = 5;
  // Where a scan fades, its echoes are single pixels. Those this close together form a patch.
  constexpr Coordinate sparseEchoReach = 3;
  // Twice their reach, so that a lone dot or a row of dots is no patch.
  constexpr Coordinate sparsePatchRadius = 2 * sparseEchoReach;
  // Opening rounds the corners of a sector, and growing this far restores them.
  constexpr Coordinate cornerDepth = 4;
  // The parts of one symbol lie within twice this of each other.
  constexpr Coordinate symbolReach = 10;
  // A cluster that touches annotation is a symbol if the scan has over so many times its echoes.
  constexpr Coordinate scanToSymbolRatio = 50;

  const auto     withoutSpecks = [](const BitImage & pixels) { return pixels.Opened(SpeckRadius, SpeckRadius); };
  const BitImage bare = scan & echoes.bare;
  const BitImage solid =
    echoes.isNoisy
      ? withoutSpecks(bare - (annotation.Dilated(ringingReach, ringingReach) - echoes.clear))
      : (withoutSpecks(bare) |
         (bare.Dilated(sparseEchoReach, sparseEchoReach).Opened(sparsePatchRadius, sparsePatchRadius) & bare))
          .GrownThrough(bare, cornerDepth);
  const Coordinate few = solid.Count() / scanToSymbolRatio;
  BitImage         symbols(scan.Bounds());
  for (const Component & cluster : FindComponents(solid.Dilated(symbolReach, symbolReach)))
  {
    if (cluster.CountOf(solid) < few && cluster.CountOf(annotation) > 0)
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
  // A piece under about 17 x 17 pixels is a letter or an icon.
  constexpr Coordinate smallestPiece = 300;
  // A tiny crop is still a scan where a piece fills one of so many parts of it.
  constexpr Coordinate partsOfTinyPicture = 4;
  // A piece with fewer echoes than one in so many pixels of the smallest is black that the network took for scan.
  constexpr Coordinate pixelsPerEcho = 5;
  // Beside a scan that is so many times as large, a piece is a thumbnail or a body marker.
  constexpr Coordinate scanToThumbnailRatio = 40;

  std::vector<Component> pieces = FindComponents(scan);
  std::stable_sort(
    pieces.begin(), pieces.end(), [](const Component & a, const Component & b) { return a.area > b.area; });
  const Coordinate      smallest = std::min(scan.Bounds().Count() / partsOfTinyPicture, smallestPiece);
  std::vector<Box>      bounds;
  std::vector<BitImage> groups;
  for (const Component & piece : pieces)
  {
    if (piece.area < smallest || piece.CountOf(echoes) * pixelsPerEcho < smallest)
    {
      continue;
    }
    const auto sharesMostColumns = [&](const Box & box) {
      return 2 * box.Intersection(piece.bounds).Size(0) > std::min(box.Size(0), piece.bounds.Size(0));
    };
    if (const auto group = std::find_if(bounds.begin(), bounds.end(), sharesMostColumns); group != bounds.end())
    {
      *group = group->Union(piece.bounds);
      piece.AddTo(groups[group - bounds.begin()]);
    }
    else if (piece.area * scanToThumbnailRatio >= pieces[0].area)
    {
      bounds.push_back(piece.bounds);
      piece.AddTo(groups.emplace_back(scan.Bounds()));
    }
  }
  return groups;
}

/** Of the `tissue` that lies `reach` from a gap, the share that is `bright`. It is high along a sharp edge. */
double
BrightShareAround(const Component & gap, const BitImage & tissue, const BitImage & bright, Coordinate reach)
{
  Coordinate tissuePixels = 0;
  Coordinate brightPixels = 0;
  for (const BitImage::Run & run : gap.runs)
  {
    for (const Index & shift : { Index{ -reach, 0, 0 }, { reach, 0, 0 }, { 0, -reach, 0 }, { 0, reach, 0 } })
    {
      const Box beside = run.Bounds().Shifted(shift).Intersection(tissue.Bounds());
      if (!beside.Empty())
      {
        tissuePixels += tissue.CountIn({ beside.lower[1], beside.lower[0], beside.upper[0] });
        brightPixels += bright.CountIn({ beside.lower[1], beside.lower[0], beside.upper[0] });
      }
    }
  }
  return static_cast<double>(brightPixels) / static_cast<double>(std::max<Coordinate>(tissuePixels, 1));
}

/** The screen network decides in cells of 4 pixels, so its outline may be this far off. */
constexpr Coordinate OutlineError = 3;

/** The gaps that the network leaves in a hull, where they have a sharp edge or something is drawn in them. */
BitImage
FindConcavities(const BitImage & hull, const BitImage & scan, const Echoes & echoes, const BitImage & annotation)
{
  // A smaller gap is only a step in the network's outline.
  constexpr Coordinate smallestGap = 40;
  // A box with text in it has room for a few letters, and fills 8 tenths of its bounds even with round corners.
  constexpr Coordinate smallestLabel = 200;
  constexpr Coordinate labelTenths = 8;
  // The network leaves some black beside echoes that fade, and none beside an edge, so there this much is bright.
  constexpr double brightShareAtEdge = 0.4;
  // What opening took from a gap's rim, and the rim of black that the network gave to the scan.
  constexpr Coordinate rimWidth = 2;
  // The face of a curved probe ends in horns, which are too thin to survive opening, and about this long.
  constexpr Coordinate hornLength = 30;

  const BitImage border = (~hull).Dilated(OutlineError, OutlineError);
  const Box      inner = hull.Bounds().Grown(AlongAxes(-1, 2));
  const BitImage gaps = hull - scan;
  BitImage       sharp(hull.Bounds());
  BitImage       soft = sharp;
  const BitImage tissue = (hull & scan) - annotation;
  const BitImage bright = tissue & echoes.clear;
  for (const Component & gap : FindComponents(gaps.Opened(SpeckRadius, SpeckRadius)))
  {
    const bool isLabel = gap.area >= smallestLabel && gap.area * 10 >= gap.bounds.Count() * labelTenths;
    const bool isOpen = gap.CountOf(border) > 0 || !inner.Contains(gap.bounds);
    if (gap.area >= smallestGap && (isLabel || isOpen))
    {
      const bool isSharp = BrightShareAround(gap, tissue, bright, OutlineError) >= brightShareAtEdge;
      gap.AddTo(isSharp ? sharp : soft);
      sharp.Add(isSharp && isLabel && !isOpen ? gap.bounds.Grown(AlongAxes(SpeckRadius, 2)) : Box());
    }
  }
  if (sharp.Count() > 0)
  {
    sharp = sharp.GrownThrough(gaps, rimWidth)
              .GrownThrough(gaps - echoes.any, hornLength)
              .GrownThrough(~echoes.any, rimWidth);
  }
  return sharp | ((soft & echoes.clear).Dilated(OutlineError, OutlineError) & gaps);
}

/** The network may overlook the shallow face of a curved probe. It lies along the hull, which a shadow only meets. */
BitImage
FindShallowFaces(const BitImage & hull, const Echoes & echoes, const BitImage & annotation)
{
  // Along a face, the hull's border holds at least so many pixels for each pixel of the gap's length.
  constexpr Coordinate borderPixelsPerLength = 2;
  // The network does not vouch for this gap, so nearly all that touches it must be bright.
  constexpr double brightShareAtFace = 0.8;
  // Lossy compression softens an edge by a pixel.
  const Coordinate edgeWidth = echoes.isNoisy ? 2 : 1;

  const BitImage border = (~hull).Dilated(OutlineError, OutlineError);
  const BitImage edge = (~hull).Dilated(1, 1);
  const BitImage tissue = (hull & echoes.any) - annotation;
  const BitImage bright = tissue & echoes.clear;
  BitImage       faces(hull.Bounds());
  for (const Component & gap : FindComponents(hull - echoes.any))
  {
    const Coordinate length = std::max(gap.bounds.Size(0), gap.bounds.Size(1));
    const bool       isShallow = gap.CountOf(border) >= std::min(gap.area, borderPixelsPerLength * length);
    if (isShallow && gap.CountOf(edge) > 0 && BrightShareAround(gap, tissue, bright, edgeWidth) >= brightShareAtFace)
    {
      gap.AddTo(faces);
    }
  }
  return faces;
}
} // namespace

BitImage
ShapeScans(const BitImage & scan, const Echoes & echoes, const BitImage & annotation, const BitImage & coloured)
{
  // The network is least sure in the last pixels of a picture, where it sees zeros beyond.
  constexpr Coordinate doubtfulRim = 2;
  // Chroma subsampling dims and blurs the edge of a coloured mark, which then looks like an echo.
  constexpr Coordinate colourBleed = 3;

  BitImage inner(scan.Bounds());
  inner.Add(scan.Bounds().Grown(AlongAxes(-doubtfulRim, 2)));
  const BitImage own = scan.GrownThrough(echoes.any - inner, OutlineError) - echoes.panels;
  const BitImage anchors = FindAnchors(own - coloured.Dilated(colourBleed, colourBleed), echoes, annotation);
  BitImage       shapes(scan.Bounds());
  for (const BitImage & group : GroupPieces(own, anchors))
  {
    const BitImage hull = HullOf(group & anchors);
    shapes =
      shapes | (hull - FindConcavities(hull, own, echoes, annotation) - FindShallowFaces(hull, echoes, annotation));
  }
  return shapes;
}
} // namespace despeckle
