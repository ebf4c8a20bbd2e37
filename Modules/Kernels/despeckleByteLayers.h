#ifndef despeckleByteLayers_h
#define despeckleByteLayers_h

#include "despecklePlane.h"

#include <cstdint>

namespace despeckle
{
/** A view of a network's activations: for each pixel its channels, addressed by its position at its own scale. */
struct ByteMap
{
  static ByteMap
  In(std::uint8_t * room, const Box & box, Coordinate channels)
  {
    const Coordinate row = box.Size(0) * channels;
    return { room, box, channels, row, row * box.Size(1) };
  }

  /** The values are not initialised. */
  static ByteMap
  New(const Box & box, Coordinate channels, Workspace & workspace)
  {
    return In(workspace.NewArray<std::uint8_t>(box.Count() * channels), box, channels);
  }

  std::uint8_t *
  At(const Index & at) const
  {
    return first + (at[2] - box.lower[2]) * sliceStride + (at[1] - box.lower[1]) * rowStride +
           (at[0] - box.lower[0]) * channels;
  }

  ByteMap
  Part(const Box & part) const
  {
    return { At(part.lower), part, channels, rowStride, sliceStride };
  }

  std::uint8_t * first{};
  Box            box;
  Coordinate     channels{};
  Coordinate     rowStride{};
  Coordinate     sliceStride{};
};

/** Each result is (bias + sum of products) * scale, rounded and clamped to a byte. The sum is exact, and so every
 * processor gives the same bytes. */
struct ByteConvolution
{
  /** Two products must add up within 16 bits. */
  static constexpr int LargestWeight = 63;
  /** A source's channels are a multiple of this, and a result's of MaximumLanes. */
  static constexpr Coordinate Quad = 4;

  /** The pixels of the source that a box of results reads. */
  Box
  Reads(const Box & results) const
  {
    const Index reach{ (side[0] - stride[0]) / 2, (side[1] - stride[1]) / 2, (side[2] - stride[2]) / 2 };
    return results.Pixels(stride).Grown(reach);
  }

  Index side{};
  Index stride{};
  /** By z, y, x, quad of inputs, output, and input within the quad. */
  const std::int8_t *  weights{};
  const std::int32_t * biases{};
  const float *        scales{};
  /** From FindLargeTaps(). */
  const std::uint8_t * largeTaps{};
};

/** By z, y, quad of inputs, and output: 1 where some inputs would take the products of a pair of weights, summed over
 * the taps along x, beyond 16 bits. */
const std::uint8_t *
FindLargeTaps(const ByteConvolution & layer, Coordinate inputs, Coordinate outputs, Workspace & workspace);

void
Convolve(const ByteConvolution & layer, const ByteMap & source, const ByteMap & result);

/** Whether Convolve() takes the dot products of x86's VNNI, on the SIMD target in use. */
bool
UsesVnni();

/** Tests and benchmarks clear it, to run what other processors do. */
inline bool mayUseVnni = true;

/** Adds to each pixel of `fine` the pixel of `coarse` that covers it, up to 255. A cell is two pixels wide. */
void
AddCovering(const ByteMap & fine, const ByteMap & coarse, const Index & cell, const ByteMap & result);
} // namespace despeckle

#endif
