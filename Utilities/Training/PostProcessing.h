#ifndef PostProcessing_h
#define PostProcessing_h

#include "despeckleScanner.h"

// What a scanner does to its picture after detection. Each step does the same to the truth, so that a network learns
// to remove speckle, and never to undo a blur.
namespace despeckle::training
{
/** Averages `count` views, whose beams are steered up to `widest` radians to either side. */
Scan
CompoundOverAngles(const std::function<Scan(double angle)> & view, int count, double widest);

/** Each frame keeps `share` of the one before, in which the tissue lay `drift` pixels away. */
void
Persist(Scan & scan, double share, const std::array<double, 2> & drift);

/** Smooths along edges, and all ways where there is none, by `reach` pixels. `share` of that is blended in. */
void
SmoothKeepingEdges(Scan & scan, double reach, double share);

/** Adds `amount` times what a Gaussian removes: -1 blurs, and above 0 enhances edges. */
void
Sharpen(Scan & scan, double deviation, double amount);

/** A speckle reduction that makes no mistake. It keeps `kept` of the mottle, and `fineKept` of that of what is finer
 * than `deviation`. */
void
ReduceSpeckle(Scan & scan, double deviation, double fineKept, double kept);

/** An enlarged picture is cut to its old size. */
void
Zoom(Scan & scan, double factor);
} // namespace despeckle::training

#endif
