#include "tests/cuda/curand_words.h"

#define QUALIFIERS static inline __host__ __device__
#include <curand_kernel.h>
#include <string.h>

void curand_words(uint64_t seed, uint64_t subsequence, uint64_t offset, uint32_t words[4]) {
  curandStatePhilox4_32_10_t state;
  curand_init(seed, subsequence, offset, &state);
  const uint4 bits = curand4(&state);
  memcpy(words, &bits, sizeof bits);
}
