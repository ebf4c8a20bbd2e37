#ifndef despecklePicture_h
#define despecklePicture_h

#include "despeckleBox.h"

#include <vector>

namespace despeckle
{
/** A packed picture that owns its pixels. The channels of a pixel lie together. */
template <typename TSample>
struct Picture
{
  Coordinate           width{};
  Coordinate           height{};
  Coordinate           channels{ 1 };
  std::vector<TSample> samples;

  Picture() = default;

  Picture(Coordinate columns, Coordinate rows, Coordinate channelCount = 1)
    : width(columns)
    , height(rows)
    , channels(channelCount)
    , samples(columns * rows * channelCount)
  {}

  Box
  Bounds() const
  {
    return Box::OfSize(width, height);
  }

  TSample &
  At(Coordinate x, Coordinate y, Coordinate channel = 0)
  {
    return samples[(y * width + x) * channels + channel];
  }

  const TSample &
  At(Coordinate x, Coordinate y, Coordinate channel = 0) const
  {
    return samples[(y * width + x) * channels + channel];
  }
};
} // namespace despeckle

#endif
