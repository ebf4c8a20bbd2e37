#ifndef Sampling_h
#define Sampling_h

#include "despeckleGreyImage.h"

// Images between and beyond their pixels: linear, and mirrored about the edges.
namespace despeckle::training
{
using Vector = std::array<double, 3>;

double
SamplePicture(const GreyImage & picture, double x, double y);

double
SampleVolume(const GreyImage & volume, const Vector & at);

/** By a Gaussian. */
GreyImage
Blurred(const GreyImage & image, double deviation);
} // namespace despeckle::training

#endif
