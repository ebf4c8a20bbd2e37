#include "despeckleUpsampling.h"

#include "despeckleBlocks.h"
#include "despeckleLinear.h"

namespace despeckle
{
void
UpsampleKeepingEdges(const Plane & filtered,
                     const Plane & shrunk,
                     const Plane & pixels,
                     const Index & block,
                     float         deviation,
                     const Plane & result,
                     Workspace &   workspace)
{
  if (Box{ {}, block }.Count() == 1)
  {
    Copy(filtered, result);
    return;
  }
  // The nulls of compressed speckle are far sharper than its peaks.
  const float            brightest = 1.5F * deviation;
  const float            darkest = -8 * deviation;
  const Workspace::Scope scope(workspace);
  const Plane            blurred = workspace.NewPlane(result.box);
  InterpolateBlocks(filtered, block, result, workspace);
  InterpolateBlocks(shrunk, block, blurred, workspace);
  WeightedSum({ { &pixels, {}, 1 }, { &blurred, {}, -1 } }, blurred, workspace);
  for (const Index row : Rows(result.box))
  {
    std::transform(
      result.At(row),
      result.At(row) + result.box.Size(0),
      blurred.At(row),
      result.At(row),
      [=](float level, float lost) { return level + (lost - std::min(brightest, std::max(darkest, lost))); });
  }
}
} // namespace despeckle
