// The product of bytes, which Highway 1.0 lacks.
#if defined(despeckleByteProducts_inl_h) == defined(HWY_TARGET_TOGGLE)
#ifdef despeckleByteProducts_inl_h
#undef despeckleByteProducts_inl_h
#else
#define despeckleByteProducts_inl_h
#endif

#include "despeckleByteLayers.h"
#include "despeckleSimd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace despeckle::HWY_NAMESPACE
{
// As intrinsics, the instructions of VNNI would need targets of their own.
#undef DESPECKLE_VNNI
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3 && HWY_COMPILER_GCC
#define DESPECKLE_VNNI "avx512vnni"
#elif HWY_TARGET == HWY_AVX2 && HWY_COMPILER_GCC_ACTUAL >= 1100
#define DESPECKLE_VNNI "avxvnni"
#endif

inline bool
UsesVnni()
{
#ifdef DESPECKLE_VNNI
  return mayUseVnni && __builtin_cpu_supports(DESPECKLE_VNNI);
#else
  return false;
#endif
}

using Sums = hn::Vec<IntegerTag>;

// MultiplyPairs leaves in each half of a lane the sum of two products, in 16 bits. AddPairs adds both halves to a sum.
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_SSSE3
using Pairs = hn::Vec<hn::Repartition<std::int16_t, IntegerTag>>;

HWY_INLINE Pairs
MultiplyPairs(Sums inputs, Sums weights)
{
#if HWY_TARGET <= HWY_AVX3
  return Pairs{ _mm512_maddubs_epi16(inputs.raw, weights.raw) };
#elif HWY_TARGET == HWY_AVX2
  return Pairs{ _mm256_maddubs_epi16(inputs.raw, weights.raw) };
#else
  return Pairs{ _mm_maddubs_epi16(inputs.raw, weights.raw) };
#endif
}

HWY_INLINE Sums
AddPairs(Pairs pairs, Sums sums)
{
#if HWY_TARGET <= HWY_AVX3
  return sums + Sums{ _mm512_madd_epi16(pairs.raw, _mm512_set1_epi16(1)) };
#elif HWY_TARGET == HWY_AVX2
  return sums + Sums{ _mm256_madd_epi16(pairs.raw, _mm256_set1_epi16(1)) };
#else
  return sums + Sums{ _mm_madd_epi16(pairs.raw, _mm_set1_epi16(1)) };
#endif
}
#elif HWY_ARCH_ARM_A64 && HWY_TARGET < HWY_EMU128
using Pairs = hn::Vec<hn::Repartition<std::int16_t, IntegerTag>>;

HWY_INLINE Pairs
MultiplyPairs(Sums inputs, Sums weights)
{
  const uint16x8_t inputPairs = vreinterpretq_u16_s32(inputs.raw);
  const int16x8_t weightPairs = vreinterpretq_s16_s32(weights.raw);
  const int16x8_t even = vmulq_s16(vreinterpretq_s16_u16(vandq_u16(inputPairs, vdupq_n_u16(255))),
                                   vshrq_n_s16(vshlq_n_s16(weightPairs, 8), 8));
  return Pairs(vmlaq_s16(even, vreinterpretq_s16_u16(vshrq_n_u16(inputPairs, 8)), vshrq_n_s16(weightPairs, 8)));
}

HWY_INLINE Sums
AddPairs(Pairs pairs, Sums sums)
{
  return Sums(vpadalq_s16(sums.raw, pairs.raw));
}
#elif HWY_TARGET == HWY_WASM
// Here a lane stays whole, since its one product of pairs widens them at once.
using Pairs = Sums;

HWY_INLINE Pairs
MultiplyPairs(Sums inputs, Sums weights)
{
  const v128_t even = wasm_i32x4_dot_i16x8(wasm_v128_and(inputs.raw, wasm_i16x8_splat(255)),
                                           wasm_i16x8_shr(wasm_i16x8_shl(weights.raw, 8), 8));
  return Pairs{ wasm_i32x4_add(even,
                               wasm_i32x4_dot_i16x8(wasm_u16x8_shr(inputs.raw, 8), wasm_i16x8_shr(weights.raw, 8))) };
}

HWY_INLINE Sums
AddPairs(Pairs pairs, Sums sums)
{
  return sums + pairs;
}
#else
// Here a lane stays whole.
using Pairs = Sums;

HWY_INLINE Pairs
MultiplyPairs(Sums inputs, Sums weights)
{
  Sums sums = hn::Zero(IntegerTag());
  for (int shift = 0; shift < 32; shift += 8)
  {
    sums = sums + hn::And(hn::ShiftRightSame(inputs, shift), hn::Set(IntegerTag(), 255)) *
                    hn::ShiftRight<24>(hn::ShiftLeftSame(weights, 24 - shift));
  }
  return sums;
}

HWY_INLINE Sums
AddPairs(Pairs pairs, Sums sums)
{
  return sums + pairs;
}
#endif

/** Adds to each lane the products of its four unsigned inputs with its four signed weights. */
template <bool VHasVnni>
HWY_INLINE Sums
AddProducts(Sums inputs, Sums weights, Sums sums)
{
#ifdef DESPECKLE_VNNI
  if constexpr (VHasVnni)
  {
    auto raw = sums.raw;
#if HWY_TARGET == HWY_AVX2
    asm("%{vex%} vpdpbusd %2, %1, %0" : "+x"(raw) : "x"(inputs.raw), "x"(weights.raw));
#else
    asm("vpdpbusd %2, %1, %0" : "+v"(raw) : "v"(inputs.raw), "v"(weights.raw));
#endif
    return Sums{ raw };
  }
#endif
  return AddPairs(MultiplyPairs(inputs, weights), sums);
}
} // namespace despeckle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
