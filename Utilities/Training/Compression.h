#ifndef Compression_h
#define Compression_h

#include "despeckleGreyImage.h"

// What lossy files do to a picture: they round the cosine transform of each block.
namespace despeckle::training
{
/** The steps grow with frequency. A coarseness of 1 is about quality 50. */
void
CompressAsJpeg(GreyImage & picture, double coarseness);

/** All frequencies have one step, faint ones are dropped, and the blocks' seams are smoothed. */
void
CompressAsVideo(GreyImage & picture, double step);
} // namespace despeckle::training

#endif
