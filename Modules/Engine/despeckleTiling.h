#ifndef despeckleTiling_h
#define despeckleTiling_h

#include "despeckleAlgorithm.h"
#include "despeckleMasked.h"
#include "despeckleWorkers.h"

namespace despeckle
{
/** Runs an algorithm over a region, tile by tile. It keeps its scratch memory from one call to the next. */
class Tiler
{
public:
  /** The input holds the region and TileLoader::InputMargin(). */
  void
  Run(const Algorithm * algorithm,
      const Masked &    input,
      const Box &       image,
      const Box &       region,
      Blend             output,
      const Workers &   workers = {});

  /** The same into floats that are NaN, and stay so outside the tissue. */
  void
  Run(const Algorithm & algorithm,
      const Masked &    input,
      const Box &       image,
      const Plane &     result,
      const Workers &   workers);

private:
  /** `take` gets each tile, and the results around its tissue, if it has any. */
  void
  ForEachTile(const Algorithm &                                                                  algorithm,
              const Masked &                                                                     input,
              const Box &                                                                        image,
              const Box &                                                                        region,
              const Workers &                                                                    workers,
              const std::function<void(const Box & tile, const Plane & filtered, Workspace &)> & take);

  Workspace              m_Shared;
  std::vector<Workspace> m_Workspaces;
};
} // namespace despeckle

#endif
