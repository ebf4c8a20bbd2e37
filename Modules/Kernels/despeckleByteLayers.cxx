#include "despeckleByteLayers.h"

#include <cmath>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "despeckleByteLayers.cxx"
#include <hwy/foreach_target.h>

#include "despeckleSimd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace despeckle::HWY_NAMESPACE
{
constexpr Coordinate Quad = ByteConvolution::Quad;

// Highway 1.0 has no product of bytes.
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_SSSE3
using Sums = hn::Vec<IntegerTag>;

/** Adds to each lane the products of its four unsigned inputs with its four signed weights. */
template <bool VHasVnni>
HWY_INLINE Sums
AddProducts(Sums inputs, Sums weights, Sums sums)
{
#if HWY_TARGET <= HWY_AVX3
#if HWY_COMPILER_GCC
  if constexpr (VHasVnni)
  {
    // As an intrinsic, it would need a target of its own.
    __m512i raw = sums.raw;
    asm("vpdpbusd %2, %1, %0" : "+v"(raw) : "v"(inputs.raw), "v"(weights.raw));
    return Sums{ raw };
  }
#endif
  return sums + Sums{ _mm512_madd_epi16(_mm512_maddubs_epi16(inputs.raw, weights.raw), _mm512_set1_epi16(1)) };
#elif HWY_TARGET == HWY_AVX2
  return sums + Sums{ _mm256_madd_epi16(_mm256_maddubs_epi16(inputs.raw, weights.raw), _mm256_set1_epi16(1)) };
#else
  return sums + Sums{ _mm_madd_epi16(_mm_maddubs_epi16(inputs.raw, weights.raw), _mm_set1_epi16(1)) };
#endif
}

HWY_INLINE void
WriteBytes(Floats values, std::uint8_t * bytes)
{
#if HWY_TARGET <= HWY_AVX3
  constexpr __mmask16 all = 0xFFFF;
  _mm_storeu_si128(reinterpret_cast<__m128i *>(bytes),
                   _mm512_maskz_cvtusepi32_epi8(all, _mm512_maskz_cvtps_epi32(all, hn::Max(values, All(0)).raw)));
#else
  const hn::Rebind<std::uint8_t, IntegerTag> tag;
  hn::StoreU(hn::DemoteTo(tag, hn::NearestInt(values)), tag, bytes);
#endif
}

/** Keeps one vector of sums for each of some pixels in registers, while their inputs stream past. With three taps,
 * which is for a kernel of that width, each input is loaded once for the three pixels that read it. */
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
  const Coordinate    step = layer.stride[0] * source.channels;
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
  for (Coordinate left = layer.side[2] * layer.side[1] * tapInputs; left > 0; left -= Quad)
  {
#pragma GCC unroll 4
    for (Coordinate tap = 0; tap < VTaps; ++tap)
    {
      taps[tap] = hn::BitCast(tag, hn::LoadU(hn::Repartition<std::int8_t, IntegerTag>(), weights + tap * tapWeights));
    }
#pragma GCC unroll 32
    for (Coordinate x = 0; x < VPixels + VTaps - 1; ++x)
    {
      std::int32_t quad = 0;
      std::memcpy(&quad, corner + input + x * step, sizeof quad);
#pragma GCC unroll 4
      for (Coordinate tap = 0; tap < VTaps; ++tap)
      {
        if (x >= tap && x - tap < VPixels)
        {
          sums[x - tap] = AddProducts<VHasVnni>(hn::Set(tag, quad), taps[tap], sums[x - tap]);
        }
      }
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
#if HWY_TARGET <= HWY_AVX3 && HWY_COMPILER_GCC
  if (__builtin_cpu_supports("avx512vnni"))
  {
    (sharesInputs ? ConvolveRows<true, 3, 10> : ConvolveRows<true, 1, 8>)(layer, source, result);
    return;
  }
#endif
  (sharesInputs ? ConvolveRows<false, 3, 8> : ConvolveRows<false, 1, 8>)(layer, source, result);
}
#else
void
ConvolveBytes(const ByteConvolution & layer, const ByteMap & source, const ByteMap & result)
{
  const Coordinate          outputs = result.channels;
  std::vector<std::int32_t> sums(outputs);
  for (const Index at : Positions(result.box))
  {
    std::copy_n(layer.biases, outputs, sums.begin());
    const std::int8_t * weights = layer.weights;
    for (const Index row : Rows(layer.Reads(BoxAt(at))))
    {
      const std::uint8_t * input = source.At(row);
      for (const std::uint8_t * end = input + layer.side[0] * source.channels; input < end; input += Quad)
      {
        for (std::int32_t & sum : sums)
        {
          sum += input[0] * weights[0] + input[1] * weights[1] + input[2] * weights[2] + input[3] * weights[3];
          weights += Quad;
        }
      }
    }
    std::transform(sums.begin(), sums.end(), layer.scales, result.At(at), [](std::int32_t sum, float scale) {
      return static_cast<std::uint8_t>(std::lrint(std::clamp(static_cast<float>(sum) * scale, 0.0F, 255.0F)));
    });
  }
}
#endif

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
