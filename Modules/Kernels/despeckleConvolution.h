#ifndef despeckleConvolution_h
#define despeckleConvolution_h

#include "despecklePlane.h"

namespace despeckle
{
/** A layer of a network: for each pixel its channels, which lie together along the plane's x. */
struct FeatureMap
{
  FeatureMap(const Plane & values, Coordinate channelCount)
    : plane(values)
    , channels(channelCount)
  {}
  FeatureMap(const Box & box, Coordinate channelCount, Workspace & workspace)
    : FeatureMap(workspace.NewPlane(box.Pixels({ channelCount, 1, 1 })), channelCount)
  {}

  Box
  Pixels() const
  {
    return plane.box.Cells({ channels, 1, 1 });
  }
  float *
  At(Coordinate x, Coordinate y, Coordinate z) const
  {
    return plane.At(x * channels, y, z);
  }

  Plane      plane;
  Coordinate channels;
};

struct Convolution
{
  /** 8, 16, 32 or 48. */
  Coordinate inputs;
  /** 16, 32 or 48. */
  Coordinate outputs;
  /** 1 or 3. */
  Coordinate side;
  /** Whether negative results become 0. */
  bool rectifies;
  /** By y, x, input and output; then a bias for each output. */
  const float * weights;
};

void
Convolve(const Convolution & layer, const FeatureMap & source, const FeatureMap & result);

/** The mean of each 2 x 2 pixels. */
void
Halve(const FeatureMap & source, const FeatureMap & result);

/** Adds to each pixel of `fine` the pixel of `coarse` that covers it. */
void
AddDoubled(const FeatureMap & fine, const FeatureMap & coarse, const FeatureMap & result);
} // namespace despeckle

#endif
