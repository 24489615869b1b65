/* Philox4x32-10 (Salmon, Moraes, Dror and Shaw, SC11): cuRAND's on the device, the same bits on
 * the CPU. The counter is (draw, item, subsequence) and the key is the seed. */
#ifndef KTM_KERNELS_MATH_RANDOM_H
#define KTM_KERNELS_MATH_RANDOM_H

#include "kernels/math/lanes.h"
#include "kernels/math/stream.h"

#ifdef __CUDACC__
#include <curand_kernel.h>
#endif

typedef struct {
  ktm_word word[4];
} ktm_random_words;

typedef struct {
  ktm_real u[4];
} ktm_uniforms;

KTM_KERNEL ktm_random_words philox(ktm_stream stream, ktm_word item, ktm_word draw) {
  ktm_word key_low = lane_word((uint32_t)stream.seed),
           key_high = lane_word((uint32_t)(stream.seed >> 32));
  ktm_word a = draw, b = item, c = lane_word((uint32_t)stream.subsequence),
           d = lane_word((uint32_t)(stream.subsequence >> 32));
#ifdef __CUDACC__
  uint4 bits = curand_Philox4x32_10(make_uint4(a, b, c, d), make_uint2(key_low, key_high));
  ktm_random_words words = {{bits.x, bits.y, bits.z, bits.w}};
#else
  KTM_UNROLL
  for (int round = 0; round < 10; round++) {
    ktm_word high_a, low_a, high_c, low_c;
    lane_multiply_wide(a, 0xD2511F53U, &high_a, &low_a);
    lane_multiply_wide(c, 0xCD9E8D57U, &high_c, &low_c);
    a = high_c ^ (b ^ key_low);
    b = low_c;
    c = high_a ^ (d ^ key_high);
    d = low_a;
    key_low += 0x9E3779B9U;
    key_high += 0xBB67AE85U;
  }
  ktm_random_words words = {{a, b, c, d}};
#endif
  return words;
}

/* Four numbers in (0, 1) for each lane's item: a candidate, or an event. */
KTM_KERNEL ktm_uniforms draw_uniforms(ktm_stream stream, ktm_word item, uint32_t draw) {
  ktm_random_words words = philox(stream, item, lane_word(draw));
  ktm_uniforms result;
  KTM_UNROLL
  for (int i = 0; i < 4; i++)
    result.u[i] = lane_uniform(words.word[i]);
  return result;
}

#endif
