// SPDX-License-Identifier: Apache-2.0
#ifndef despeckleGreyImage_h
#define despeckleGreyImage_h

#include "despecklePixels.h"

namespace despeckle
{
/** Packed levels of a picture, a clip or a volume. It has none where an optional image is left out. */
struct GreyImage
{
  Index              size{};
  std::vector<float> levels;

  static GreyImage
  OfSize(Coordinate width, Coordinate height, Coordinate depth = 1)
  {
    return { { width, height, depth }, std::vector<float>(width * height * depth) };
  }

  explicit operator bool() const { return !levels.empty(); }

  Box
  Bounds() const
  {
    return { {}, size };
  }

  PixelSpan
  Span() const
  {
    return PixelSpan::Of(levels.data(), Bounds());
  }

  float
  At(const Index & at) const
  {
    return levels[Bounds().Offset(at[0], at[1], at[2])];
  }

  float &
  At(const Index & at)
  {
    return levels[Bounds().Offset(at[0], at[1], at[2])];
  }

  float
  At(Coordinate x, Coordinate y) const
  {
    return levels[y * size[0] + x];
  }

  float &
  At(Coordinate x, Coordinate y)
  {
    return levels[y * size[0] + x];
  }
};
} // namespace despeckle

#endif
