#ifndef despeckleTiling_h
#define despeckleTiling_h

#include "despeckleAlgorithm.h"
#include "despeckleViews.h"

#include <functional>

namespace despeckle
{
/** How a caller lends its threads. */
struct Workers
{
  std::size_t count{ 1 };
  /** Runs `work(0)` to `work(count - 1)` side by side, and waits for them. Not needed for one worker. */
  std::function<void(std::size_t count, const std::function<void(std::size_t)> & work)> run;
  /** Told, on any thread, each share of the region that is done. Returns false to stop. */
  std::function<bool(float share)> report;
};

/** Runs an algorithm over a region, tile by tile. It keeps its scratch memory from one call to the next. */
class Tiler
{
public:
  /** Tissue moves `share` of the way to the algorithm's result. The input holds the region and
   * TileLoader::InputMargin(). */
  void
  Run(const Algorithm *  algorithm,
      const ImageView &  input,
      const Box &        image,
      const Box &        region,
      float              share,
      const ResultView & output,
      const Workers &    workers = {});

private:
  Workspace              m_Shared;
  std::vector<Workspace> m_Workspaces;
};
} // namespace despeckle

#endif
