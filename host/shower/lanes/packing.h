/* Moves the lanes that a mask chooses to the front, in their order. For single precision. */
#ifndef KTM_HOST_SHOWER_LANES_PACKING_H
#define KTM_HOST_SHOWER_LANES_PACKING_H

#include "kernels/math/lanes.h"

#if KTM_LANES == 16 && defined(KTM_X86)

typedef struct {
  unsigned count;
  __mmask16 chosen;
} ktm_packing;

KTM_KERNEL ktm_packing packing_of(ktm_mask mask) {
  const __mmask16 chosen = _mm512_test_epi32_mask((__m512i)mask, (__m512i)mask);
  return (ktm_packing){(unsigned)__builtin_popcount(chosen), chosen};
}

KTM_KERNEL ktm_word packed(ktm_packing packing, ktm_word words) {
  return (ktm_word)_mm512_mask_compress_epi32((__m512i)words, packing.chosen, (__m512i)words);
}

#else

_Static_assert(KTM_LANES <= 8, "a word holds four bits for each lane");

typedef struct {
  unsigned count;
  uint32_t sources; /* the chosen lanes, four bits each */
} ktm_packing;

KTM_KERNEL ktm_packing packing_of(ktm_mask mask) {
  ktm_packing packing = {0, 0};
  KTM_UNROLL
  for (unsigned lane = 0; lane < KTM_LANES; lane++) {
    const unsigned chosen = KTM_LANE(mask, lane) & 1;
    packing.sources |= chosen * lane << 4 * packing.count;
    packing.count += chosen;
  }
  return packing;
}

KTM_KERNEL ktm_word packed(ktm_packing packing, ktm_word words) {
#if KTM_LANES == 8 && defined(KTM_X86)
  const ktm_word sources = packing.sources >> (ktm_word){0, 4, 8, 12, 16, 20, 24, 28};
  return (ktm_word)_mm256_permutevar8x32_epi32((__m256i)words, (__m256i)sources);
#else
  ktm_word result = words;
  KTM_UNROLL
  for (int lane = 0; lane < KTM_LANES; lane++)
    KTM_LANE(result, lane) = KTM_LANE(words, packing.sources >> 4 * lane & 15);
  return result;
#endif
}

#endif

/* Both write a whole vector, of which the first packing.count lanes are the chosen. */
KTM_KERNEL void pack_words(ktm_packing packing, ktm_word words, void *to) {
  words = packed(packing, words);
  memcpy(to, &words, sizeof words);
}

KTM_KERNEL void pack_reals(ktm_packing packing, ktm_real reals, float *to) {
  ktm_word words;
  memcpy(&words, &reals, sizeof words);
  pack_words(packing, words, to);
}

#endif
