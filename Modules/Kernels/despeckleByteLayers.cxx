#include "despeckleByteLayers.h"

#include <cstring>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "despeckleByteLayers.cxx"
#include <hwy/foreach_target.h>

#include "despeckleByteProducts-inl.h"

HWY_BEFORE_NAMESPACE();
namespace despeckle::HWY_NAMESPACE
{
constexpr Coordinate Quad = ByteConvolution::Quad;

HWY_INLINE void
WriteBytes(Floats values, std::uint8_t * bytes)
{
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  constexpr __mmask16 all = 0xFFFF;
  _mm_storeu_si128(reinterpret_cast<__m128i *>(bytes),
                   _mm512_maskz_cvtusepi32_epi8(all, _mm512_maskz_cvtps_epi32(all, hn::Max(values, All(0)).raw)));
#else
  const hn::Rebind<std::uint8_t, IntegerTag> tag;
  hn::StoreU(hn::DemoteTo(tag, hn::NearestInt(values)), tag, bytes);
#endif
}

HWY_INLINE Sums
QuadAt(const std::uint8_t * inputs)
{
  std::int32_t quad = 0;
  std::memcpy(&quad, inputs, sizeof quad);
  return hn::Set(IntegerTag(), quad);
}

HWY_INLINE bool
AreZeros(const std::uint8_t * ofEachLane)
{
  constexpr std::array<std::uint8_t, MaximumLanes> zeros{};
  return std::memcmp(ofEachLane, zeros.data(), LaneCount()) == 0;
}

/** With three taps, which is for a kernel of that width, each input is loaded once for the three pixels that read it.
 */
template <bool VHasVnni, Coordinate VTaps, Coordinate VPixels>
HWY_INLINE void
AddTaps(const std::uint8_t * inputs, Coordinate stride, const Sums * taps, Sums * sums)
{
#pragma GCC unroll 32
  for (Coordinate x = 0; x < VPixels + VTaps - 1; ++x)
  {
    const Sums quad = QuadAt(inputs + x * stride);
#pragma GCC unroll 4
    for (Coordinate tap = 0; tap < VTaps; ++tap)
    {
      if (x >= tap && x - tap < VPixels)
      {
        sums[x - tap] = AddProducts<VHasVnni>(quad, taps[tap], sums[x - tap]);
      }
    }
  }
}

/** Three taps add up in 16 bits and are widened once, which saves a third of the multiplications. */
template <Coordinate VTaps, Coordinate VPixels>
HWY_INLINE void
AddSmallTaps(const std::uint8_t * inputs, Coordinate stride, const Sums * taps, Sums * sums)
{
#pragma GCC unroll 16
  for (Coordinate x = 0; x < VPixels; ++x)
  {
    Pairs pairs = MultiplyPairs(QuadAt(inputs + x * stride), taps[0]);
#pragma GCC unroll 4
    for (Coordinate tap = 1; tap < VTaps; ++tap)
    {
      pairs = pairs + MultiplyPairs(QuadAt(inputs + (x + tap) * stride), taps[tap]);
    }
    sums[x] = AddPairs(pairs, sums[x]);
  }
}

/** Keeps one vector of sums for each of some pixels in registers, while their inputs stream past. */
template <bool VHasVnni, Coordinate VTaps, Coordinate VPixels>
HWY_INLINE void
ConvolveBlock(const ByteConvolution & layer,
              const ByteMap &         source,
              const std::uint8_t *    corner,
              Coordinate              outputs,
              Coordinate              firstOutput,
              std::uint8_t *          result)
{
  const IntegerTag    tag;
  const Coordinate    stride = layer.stride[0] * source.channels;
  const Coordinate    tapInputs = layer.side[0] * source.channels / VTaps;
  const Coordinate    tapWeights = tapInputs * outputs;
  const std::int8_t * weights = layer.weights + Quad * firstOutput;
  // NOLINTBEGIN(modernize-avoid-c-arrays): std::array drops a vector type's attributes.
  Sums sums[VPixels];
  Sums taps[VTaps];
  // NOLINTEND(modernize-avoid-c-arrays)
#pragma GCC unroll 16
  for (Coordinate pixel = 0; pixel < VPixels; ++pixel)
  {
    sums[pixel] = hn::LoadU(tag, layer.biases + firstOutput);
  }
  // One loop, since GCC moves the sums to memory between nested ones.
  Coordinate input = 0;
  Coordinate y = 0;
  for (Coordinate step = 0, steps = layer.side[2] * layer.side[1] * tapInputs / Quad; step < steps; ++step)
  {
#pragma GCC unroll 4
    for (Coordinate tap = 0; tap < VTaps; ++tap)
    {
      taps[tap] = hn::LoadU(tag, reinterpret_cast<const std::int32_t *>(weights + tap * tapWeights));
    }
    if (!VHasVnni && VTaps == 3 && AreZeros(layer.largeTaps + step * outputs + firstOutput))
    {
      AddSmallTaps<VTaps, VPixels>(corner + input, stride, taps, sums);
    }
    else
    {
      AddTaps<VHasVnni, VTaps, VPixels>(corner + input, stride, taps, sums);
    }
    weights += Quad * outputs;
    input += Quad;
    if (input == tapInputs)
    {
      input = 0;
      weights += (VTaps - 1) * tapWeights;
      corner += ++y < layer.side[1] ? source.rowStride : source.sliceStride - (y - 1) * source.rowStride;
      y = y < layer.side[1] ? y : 0;
    }
  }
  const Floats scales = Read(layer.scales + firstOutput);
#pragma GCC unroll 16
  for (Coordinate pixel = 0; pixel < VPixels; ++pixel)
  {
    WriteBytes(hn::ConvertTo(FloatTag(), sums[pixel]) * scales, result + pixel * outputs + firstOutput);
  }
}

template <bool VHasVnni, Coordinate VTaps, Coordinate VPixels>
HWY_NOINLINE void
ConvolveRows(const ByteConvolution layer,
             const ByteMap         source,
             const ByteMap         result) // NOLINT(performance-*): bytes alias references.
{
  const Coordinate width = result.box.Size(0);
  if constexpr (VPixels > 1)
  {
    if (width < VPixels)
    {
      ConvolveRows<VHasVnni, VTaps, VPixels / 2>(layer, source, result);
      return;
    }
  }
  for (const Index row : Rows(result.box))
  {
    const std::uint8_t * corners = source.At(layer.Reads(BoxAt(row)).lower);
    std::uint8_t *       results = result.At(row);
    for (Coordinate first = 0; first < result.channels; first += LaneCount())
    {
      for (Coordinate next = 0; next < width; next += VPixels)
      {
        // The last block overlaps the one before, and finds the same values again.
        const Coordinate x = std::min(next, width - VPixels);
        ConvolveBlock<VHasVnni, VTaps, VPixels>(layer,
                                                source,
                                                corners + x * layer.stride[0] * source.channels,
                                                result.channels,
                                                first,
                                                results + x * result.channels);
      }
    }
  }
}

void
ConvolveBytes(const ByteConvolution & layer, const ByteMap & source, const ByteMap & result)
{
  const bool sharesInputs = layer.side[0] == 3 && layer.stride[0] == 1;
#ifdef DESPECKLE_VNNI
  if (UsesVnni())
  {
    (sharesInputs ? ConvolveRows<true, 3, 10> : ConvolveRows<true, 1, 8>)(layer, source, result);
    return;
  }
#endif
  (sharesInputs ? ConvolveRows<false, 3, 8> : ConvolveRows<false, 1, 8>)(layer, source, result);
}

void
AddCovering(const ByteMap & fine, const ByteMap & coarse, const Index & cell, const ByteMap & result)
{
  const hn::CappedTag<std::uint8_t, MaximumLanes> tag;
  const Coordinate                                channels = result.channels;
  for (const Index row : Rows(result.box))
  {
    const std::uint8_t * own = fine.At(row);
    const std::uint8_t * covering = coarse.At(BoxAt(row).Cells(cell).lower);
    std::uint8_t *       sums = result.At(row);
    for (Coordinate x = row[0], end = result.box.upper[0]; x < end; ++x, own += channels, sums += channels)
    {
      for (Coordinate k = 0; k < channels; k += static_cast<Coordinate>(hn::Lanes(tag)))
      {
        hn::StoreU(hn::SaturatedAdd(hn::LoadU(tag, own + k), hn::LoadU(tag, covering + k)), tag, sums + k);
      }
      covering += (x & 1) * channels;
    }
  }
}
} // namespace despeckle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace despeckle
{
HWY_EXPORT(ConvolveBytes);
HWY_EXPORT(AddCovering);
HWY_EXPORT(UsesVnni);

bool
UsesVnni()
{
  return HWY_DYNAMIC_DISPATCH(UsesVnni)();
}

const std::uint8_t *
FindLargeTaps(const ByteConvolution & layer, Coordinate inputs, Coordinate outputs, Workspace & workspace)
{
  constexpr int    largestSum = std::numeric_limits<std::int16_t>::max() / 255;
  const Coordinate tapWeights = inputs * outputs;
  const Coordinate rows = layer.side[1] * layer.side[2];
  auto * const     large = workspace.NewArray<std::uint8_t>(rows * tapWeights / ByteConvolution::Quad);
  std::fill_n(large, rows * tapWeights / ByteConvolution::Quad, 0);
  for (Coordinate row = 0; row < rows; ++row)
  {
    const std::int8_t * weights = layer.weights + row * layer.side[0] * tapWeights;
    for (Coordinate pair = 0; pair < tapWeights; pair += 2)
    {
      int positive = 0;
      int negative = 0;
      for (Coordinate k = 0; k < 2 * layer.side[0]; ++k)
      {
        const int weight{ weights[k / 2 * tapWeights + pair + k % 2] };
        positive += std::max(weight, 0);
        negative += std::max(-weight, 0);
      }
      large[(row * tapWeights + pair) / ByteConvolution::Quad] |= std::max(positive, negative) > largestSum ? 1 : 0;
    }
  }
  return large;
}

void
Convolve(const ByteConvolution & layer, const ByteMap & source, const ByteMap & result)
{
  HWY_DYNAMIC_DISPATCH(ConvolveBytes)(layer, source, result);
}

void
AddCovering(const ByteMap & fine, const ByteMap & coarse, const Index & cell, const ByteMap & result)
{
  HWY_DYNAMIC_DISPATCH(AddCovering)(fine, coarse, cell, result);
}
} // namespace despeckle
#endif
