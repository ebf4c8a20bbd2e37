#ifndef despeckleHalfSize_h
#define despeckleHalfSize_h

#include "despeckleAlgorithm.h"
#include "despeckleSurvey.h"
#include "despeckleTeam.h"

// A large live frame is mostly a scanner's enlargement, with large speckle. Its network and its temporal filter lose
// next to nothing at half its width and height.
namespace despeckle
{
/** It holds to what it was while the speckle is near the limit, since a change costs the frames before. */
bool
SuitsHalfSize(const SpeckleModel & model, const Box & image, bool didSuit);

/** For a network, which takes the speckle's strength at full size, as it does for its own blocks. It has no pixels. */
Survey
AtHalfSize(Survey & survey);

/** The means of the tissue in each square of 2 x 2, as floats with NaN where there is none. */
Masked
AtHalfSize(const Masked & input, const Box & image, PixelBuffer & room, const Team & team);

/** Gives a result of half the size at full size, with the edges that halving lost. The result has NaN for gaps. */
AlgorithmPointer
Enlarging(const Plane & halved, float deviation);
} // namespace despeckle

#endif
