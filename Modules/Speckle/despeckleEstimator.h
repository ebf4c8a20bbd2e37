#ifndef despeckleEstimator_h
#define despeckleEstimator_h

#include "despeckleCells.h"
#include "despeckleSpeckleModel.h"
#include "despeckleWorkers.h"

namespace despeckle
{
/** Anatomy only adds to the variance of speckle, so the model is read off the most homogeneous cells.
 * docs/speckle-model.md gives the steps. */
SpeckleModel
EstimateSpeckle(const CellCollector & collector, const std::array<float, 2> & range, const Workers & workers);
} // namespace despeckle

#endif
