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
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  return sums + Sums{ _mm512_madd_epi16(_mm512_maddubs_epi16(inputs.raw, weights.raw), _mm512_set1_epi16(1)) };
#elif HWY_TARGET == HWY_AVX2
  return sums + Sums{ _mm256_madd_epi16(_mm256_maddubs_epi16(inputs.raw, weights.raw), _mm256_set1_epi16(1)) };
#elif HWY_ARCH_X86 && HWY_TARGET <= HWY_SSSE3
  return sums + Sums{ _mm_madd_epi16(_mm_maddubs_epi16(inputs.raw, weights.raw), _mm_set1_epi16(1)) };
#elif HWY_ARCH_ARM_A64 && HWY_TARGET < HWY_EMU128
  const uint16x8_t inputPairs = vreinterpretq_u16_s32(inputs.raw);
  const int16x8_t  weightPairs = vreinterpretq_s16_s32(weights.raw);
  const int16x8_t  even = vmulq_s16(vreinterpretq_s16_u16(vandq_u16(inputPairs, vdupq_n_u16(255))),
                                   vshrq_n_s16(vshlq_n_s16(weightPairs, 8), 8));
  return Sums(vpadalq_s16(
    sums.raw, vmlaq_s16(even, vreinterpretq_s16_u16(vshrq_n_u16(inputPairs, 8)), vshrq_n_s16(weightPairs, 8))));
#else
  for (int shift = 0; shift < 32; shift += 8)
  {
    sums = sums + hn::And(hn::ShiftRightSame(inputs, shift), hn::Set(IntegerTag(), 255)) *
                    hn::ShiftRight<24>(hn::ShiftLeftSame(weights, 24 - shift));
  }
  return sums;
#endif
}
} // namespace despeckle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
