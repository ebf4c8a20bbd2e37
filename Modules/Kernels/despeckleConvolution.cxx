#include "despeckleConvolution.h"

#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "despeckleConvolution.cxx"
#include <hwy/foreach_target.h>

#include "despeckleSimd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace despeckle::HWY_NAMESPACE
{
/** Keeps the sums of some pixels and some vectors of outputs in registers, while all their inputs stream past. */
template <Coordinate VInputs, Coordinate VVectors, Coordinate VPixels>
HWY_INLINE void
ConvolveBlock(const Convolution & layer,
              Coordinate          firstOutput,
              const float *       corner,
              Coordinate          rowStride,
              float *             result)
{
  const Coordinate outputs = layer.outputs;
  const Coordinate rowInputs = layer.side * VInputs;
  const float *    weights = layer.weights + firstOutput;
  Floats sums[VPixels][VVectors]; // NOLINT(modernize-avoid-c-arrays): std::array drops a vector type's attributes.
  for (Coordinate v = 0; v < VVectors; ++v)
  {
    for (Coordinate p = 0; p < VPixels; ++p)
    {
      sums[p][v] = Read(weights + layer.side * rowInputs * outputs + v * LaneCount());
    }
  }
  for (Coordinate row = 0; row < layer.side; ++row, corner += rowStride)
  {
    for (const float *input = corner, *end = corner + rowInputs; input < end; ++input, weights += outputs)
    {
#pragma GCC unroll 16
      for (Coordinate p = 0; p < VPixels; ++p)
      {
        const Floats value = All(input[p * VInputs]);
#pragma GCC unroll 4
        for (Coordinate v = 0; v < VVectors; ++v)
        {
          sums[p][v] = hn::MulAdd(value, Read(weights + v * LaneCount()), sums[p][v]);
        }
      }
    }
  }
  const Floats lowest = All(layer.rectifies ? 0 : std::numeric_limits<float>::lowest());
#pragma GCC unroll 16
  for (Coordinate p = 0; p < VPixels; ++p)
  {
#pragma GCC unroll 4
    for (Coordinate v = 0; v < VVectors; ++v)
    {
      Write(result + p * outputs + firstOutput + v * LaneCount(), hn::Max(sums[p][v], lowest));
    }
  }
}

template <Coordinate VInputs, Coordinate VVectors, Coordinate VPixels>
HWY_NOINLINE void
ConvolveRows(const Convolution & layer, const FeatureMap & source, const FeatureMap & result)
{
  const Box        box = result.Pixels();
  const Coordinate reach = layer.side / 2;
  const bool       wide = box.Size(0) >= VPixels;
  for (const auto [left, y, z] : Rows(box))
  {
    for (Coordinate first = 0; first < layer.outputs; first += VVectors * LaneCount())
    {
      for (Coordinate next = left; next < box.upper[0]; next += wide ? VPixels : 1)
      {
        // The last block overlaps the one before, and finds the same values again.
        const Coordinate x = wide ? std::min(next, box.upper[0] - VPixels) : next;
        const float *    corner = source.At(x - reach, y - reach, z);
        if (wide)
        {
          ConvolveBlock<VInputs, VVectors, VPixels>(layer, first, corner, source.plane.rowStride, result.At(x, y, z));
        }
        else
        {
          ConvolveBlock<VInputs, VVectors, 1>(layer, first, corner, source.plane.rowStride, result.At(x, y, z));
        }
      }
    }
  }
}

template <Coordinate VInputs>
HWY_INLINE void
ConvolveInputs(const Convolution & layer, const FeatureMap & source, const FeatureMap & result)
{
  // The widest vectors come with 32 registers, and the others may have only 16.
  if constexpr (hn::MaxLanes(FloatTag()) < MaximumLanes)
  {
    ConvolveRows<VInputs, 2, 6>(layer, source, result);
  }
  else if (layer.outputs == 16)
  {
    ConvolveRows<VInputs, 1, 14>(layer, source, result);
  }
  else if (layer.outputs == 32)
  {
    ConvolveRows<VInputs, 2, 10>(layer, source, result);
  }
  else
  {
    ConvolveRows<VInputs, 3, 8>(layer, source, result);
  }
}

void
Convolve(const Convolution & layer, const FeatureMap & source, const FeatureMap & result)
{
  if (layer.inputs == 8)
  {
    ConvolveInputs<8>(layer, source, result);
  }
  else if (layer.inputs == 16)
  {
    ConvolveInputs<16>(layer, source, result);
  }
  else if (layer.inputs == 32)
  {
    ConvolveInputs<32>(layer, source, result);
  }
  else
  {
    ConvolveInputs<48>(layer, source, result);
  }
}

void
Halve(const FeatureMap & source, const FeatureMap & result)
{
  const Box        box = result.Pixels();
  const Coordinate channels = result.channels;
  const auto mean = [](Floats a, Floats b, Floats c, Floats d) HWY_ATTR { return ((a + b) + (c + d)) * All(0.25F); };
  for (const auto [left, y, z] : Rows(box))
  {
    const float * top = source.At(2 * left, 2 * y, z);
    const float * bottom = top + source.plane.rowStride;
    float *       means = result.At(left, y, z);
    for (Coordinate k = 0, end = box.Size(0) * channels; k < end; k += channels)
    {
      MapRow(channels, means + k, mean, top + 2 * k, top + 2 * k + channels, bottom + 2 * k, bottom + 2 * k + channels);
    }
  }
}

void
AddDoubled(const FeatureMap & fine, const FeatureMap & coarse, const FeatureMap & result)
{
  const Box        box = result.Pixels();
  const Coordinate channels = result.channels;
  for (const auto [left, y, z] : Rows(box))
  {
    const float * own = fine.At(left, y, z);
    const float * covering = coarse.At(FloorDivide(left, 2), FloorDivide(y, 2), z);
    float *       sums = result.At(left, y, z);
    for (Coordinate x = 0, width = box.Size(0); x < width; ++x)
    {
      MapRow(
        channels,
        sums + x * channels,
        [](Floats a, Floats b) HWY_ATTR { return a + b; },
        own + x * channels,
        covering + (x + (left & 1)) / 2 * channels);
    }
  }
}
} // namespace despeckle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace despeckle
{
HWY_EXPORT(Convolve);
HWY_EXPORT(Halve);
HWY_EXPORT(AddDoubled);

void
Convolve(const Convolution & layer, const FeatureMap & source, const FeatureMap & result)
{
  HWY_DYNAMIC_DISPATCH(Convolve)(layer, source, result);
}

void
Halve(const FeatureMap & source, const FeatureMap & result)
{
  HWY_DYNAMIC_DISPATCH(Halve)(source, result);
}

void
AddDoubled(const FeatureMap & fine, const FeatureMap & coarse, const FeatureMap & result)
{
  HWY_DYNAMIC_DISPATCH(AddDoubled)(fine, coarse, result);
}
} // namespace despeckle
#endif
