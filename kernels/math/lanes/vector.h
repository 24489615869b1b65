/* Vector lanes for GCC and Clang. scalar.h documents each function. Include kernels/math/lanes.h.
 */
#ifndef KTM_KERNELS_MATH_LANES_VECTOR_H
#define KTM_KERNELS_MATH_LANES_VECTOR_H

typedef ktm_scalar ktm_real __attribute__((vector_size(KTM_VECTOR_BYTES)));
typedef __typeof__((ktm_real){0} < (ktm_real){0}) ktm_mask;
/* As wide as a real. In double precision the upper half of each lane is unspecified. */
typedef ktm_scalar_bits ktm_word __attribute__((vector_size(KTM_VECTOR_BYTES)));
typedef uint64_t ktm_word_pairs __attribute__((vector_size(KTM_VECTOR_BYTES)));
typedef int32_t ktm_index __attribute__((vector_size(4 * KTM_LANES)));

#define KTM_LANE(x, lane) ((x)[lane])

#if KTM_VECTOR_BYTES == 64 && defined(__AVX512F__)
#define KTM_X86(name) _mm512_##name
#define KTM_X86_INTEGERS __m512i
#elif KTM_VECTOR_BYTES == 32 && defined(__AVX2__)
#define KTM_X86(name) _mm256_##name
#define KTM_X86_INTEGERS __m256i
#elif KTM_VECTOR_BYTES == 16 && defined(__SSE2__)
#define KTM_X86(name) _mm_##name
#define KTM_X86_INTEGERS __m128i
#endif

#ifdef KTM_X86
#include <immintrin.h>
#if KTM_SINGLE
#define KTM_X86_REAL(name) KTM_X86(name##_ps)
#else
#define KTM_X86_REAL(name) KTM_X86(name##_pd)
#endif
#endif

/* Subtracting zero is exact for every x, so compilers reduce it to a broadcast. */
KTM_KERNEL ktm_real lane_of(ktm_scalar x) {
  return x - (ktm_real){0};
}
KTM_KERNEL ktm_word lane_word(uint32_t x) {
  return (ktm_word){0} + x;
}
KTM_KERNEL ktm_mask lane_not(ktm_mask mask) {
  return ~mask;
}

KTM_KERNEL int lane_any(ktm_mask mask) {
#if defined(KTM_X86) && KTM_VECTOR_BYTES == 64
  return _mm512_test_epi32_mask((__m512i)mask, (__m512i)mask) != 0;
#elif defined(KTM_X86)
  return KTM_X86_REAL(movemask)((ktm_real)mask) != 0;
#else
  int any = 0;
  for (int lane = 0; lane < KTM_LANES; lane++)
    any |= mask[lane] != 0;
  return any;
#endif
}

KTM_KERNEL ktm_real lane_select(ktm_mask mask, ktm_real a, ktm_real b) {
#if defined(KTM_X86) && KTM_VECTOR_BYTES == 32
  return KTM_X86_REAL(blendv)(b, a, (ktm_real)mask);
#else
  return (ktm_real)((mask & (ktm_mask)a) | (~mask & (ktm_mask)b));
#endif
}

#ifdef KTM_X86
KTM_KERNEL ktm_real lane_min(ktm_real a, ktm_real b) {
  return KTM_X86_REAL(min)(a, b);
}
KTM_KERNEL ktm_real lane_max(ktm_real a, ktm_real b) {
  return KTM_X86_REAL(max)(a, b);
}
KTM_KERNEL ktm_real lane_sqrt(ktm_real x) {
  return KTM_X86_REAL(sqrt)(x);
}

KTM_KERNEL ktm_word_pairs multiply_low_halves(ktm_word_pairs a, uint32_t b) {
  return (ktm_word_pairs)KTM_X86(mul_epu32)((KTM_X86_INTEGERS)a, (KTM_X86_INTEGERS)lane_word(b));
}
#else
KTM_KERNEL ktm_real lane_min(ktm_real a, ktm_real b) {
  return lane_select(a < b, a, b);
}
KTM_KERNEL ktm_real lane_max(ktm_real a, ktm_real b) {
  return lane_select(a > b, a, b);
}

KTM_KERNEL ktm_real lane_sqrt(ktm_real x) {
  for (int lane = 0; lane < KTM_LANES; lane++)
    x[lane] = KTM_LIBM(sqrt)(x[lane]);
  return x;
}

KTM_KERNEL ktm_word_pairs multiply_low_halves(ktm_word_pairs a, uint32_t b) {
  return (a & UINT32_MAX) * b;
}
#endif

KTM_KERNEL ktm_real lane_gather(const ktm_constant *table, ktm_real index) {
  ktm_index at = __builtin_convertvector(index, ktm_index);
  ktm_real result = {0};
  KTM_UNROLL
  for (int lane = 0; lane < KTM_LANES; lane++)
    result[lane] = KTM_VALUE(table[at[lane]]);
  return result;
}

KTM_KERNEL void lane_multiply_wide(ktm_word a, uint32_t b, ktm_word *high, ktm_word *low) {
#if KTM_SINGLE && defined(KTM_X86)
  /* Of every four words the first two, and then the last two: one shuffle puts them back. */
  const KTM_X86_INTEGERS words = (KTM_X86_INTEGERS)a;
  ktm_real first =
      (ktm_real)multiply_low_halves((ktm_word_pairs)KTM_X86(unpacklo_epi32)(words, words), b);
  ktm_real last =
      (ktm_real)multiply_low_halves((ktm_word_pairs)KTM_X86(unpackhi_epi32)(words, words), b);
  *high = (ktm_word)KTM_X86(shuffle_ps)(first, last, _MM_SHUFFLE(3, 1, 3, 1));
  *low = (ktm_word)KTM_X86(shuffle_ps)(first, last, _MM_SHUFFLE(2, 0, 2, 0));
#else
  ktm_word_pairs even = multiply_low_halves((ktm_word_pairs)a, b);
#if KTM_SINGLE
  ktm_word_pairs odd = multiply_low_halves((ktm_word_pairs)a >> 32, b);
  *high = (ktm_word)((even >> 32) | (odd & ~(uint64_t)UINT32_MAX));
  *low = (ktm_word)((even & UINT32_MAX) | (odd << 32));
#else
  *high = even >> 32;
  *low = even;
#endif
#endif
}

/* The word becomes the mantissa of a number in [1, 2). */
KTM_KERNEL ktm_real lane_uniform(ktm_word word) {
#if KTM_SINGLE
  return (ktm_real)((word >> 9) | (ktm_word)lane_of(1)) - KTM_C(1 - 0x1p-24);
#else
  return (ktm_real)(((word << 32) >> 12) | (ktm_word)lane_of(1)) - (1 - 0x1p-33);
#endif
}

#endif
