#ifndef despeckleEstimator_h
#define despeckleEstimator_h

#include "despeckleCells.h"
#include "despeckleSpeckleModel.h"
#include "despeckleWorkers.h"

namespace despeckle
{
/** Anatomy only adds to the variance of speckle, so the model is read off the most homogeneous cells.
 *
 * 1. The fine variance by mean level gives the grey curve. If that grows in proportion to the level, with a contrast
 *    near Rayleigh's, the data is a linear envelope.
 * 2. The quarter of the cells with the least coarse structure gives the spectrum over the Haar bands. In a volume,
 *    layers of tissue fill the bands that are high-pass along one axis alone, so the other bands bound those.
 * 3. The speckle size is the correlation length that fits the spectrum. It bounds the coarser bands, at 1.25 times a
 *    Gaussian beam's variance, since side lobes and ringing reach further.
 * 4. The homogeneity falls where even those cells are skewed or uneven, and scales the coarse bands down.
 * 5. Each zone is measured again, on every cell that chance could have made as rough as it is. */
SpeckleModel
EstimateSpeckle(const CellCollector & collector, const std::array<float, 2> & range, const Workers & workers);
} // namespace despeckle

#endif
