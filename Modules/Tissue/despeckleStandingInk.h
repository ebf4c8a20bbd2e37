#ifndef despeckleStandingInk_h
#define despeckleStandingInk_h

#include "despeckleStill.h"

namespace despeckle
{
/** A piece of ink that is in most frames of a clip. */
struct StandingMark
{
  /** Whether nearly all of its pixels still have their levels. */
  bool
  IsIn(const PixelSpan & picture) const;

  Component pixels;
  /** In the order of its runs. */
  std::vector<std::uint8_t> levels;
};

/** Joins the network's evidence from all the frames. A pixel of `lit` that keeps its level while those around it move
 * is evidence too. */
std::vector<StandingMark>
FindStandingInk(const std::vector<Still *> & stills, const BitImage & lit, bool lossy, Workspace & workspace);
} // namespace despeckle

#endif
