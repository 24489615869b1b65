/* cuRAND's host generator runs without a GPU, and shows that the CPU draws cuRAND's bits. */
#include "kernels/math/random.h"

#include <criterion/criterion.h>

#ifdef KTM_HAVE_CURAND
#include "tests/cuda/curand_words.h"

#include <curand.h>

/* The library's default order takes four words from each of 65536 subsequences in turn. */
Test(curand, the_host_generator_gives_our_bits) {
  enum { SUBSEQUENCES = 65536, BLOCKS = 3 * SUBSEQUENCES };
  static unsigned bits[BLOCKS][4];
  const uint64_t seed = 0xFEDCBA9876543210;
  curandGenerator_t generator;
  cr_assert_eq(curandCreateGeneratorHost(&generator, CURAND_RNG_PSEUDO_PHILOX4_32_10), 0);
  cr_assert_eq(curandSetPseudoRandomGeneratorSeed(generator, seed), 0);
  cr_assert_eq(curandGenerate(generator, bits[0], 4 * (size_t)BLOCKS), 0);
  cr_assert_eq(curandDestroyGenerator(generator), 0);
  for (uint32_t i = 0; i < BLOCKS; i++) {
    const ktm_random_words ours = philox((ktm_stream){seed, i % SUBSEQUENCES}, 0, i / SUBSEQUENCES);
    if (memcmp(ours.word, bits[i], sizeof bits[i]) != 0) cr_assert_fail("block %u differs", i);
  }
}

/* curand_init counts its offset in words. */
Test(curand, items_and_draws_are_offsets_of_curand_init) {
  for (uint32_t i = 0; i < 1000; i++) {
    const ktm_stream stream = ktm_stream_of(UINT64_MAX / (i + 1), KTM_PURPOSE_SELF_TEST,
                                            (uint64_t)i << 29, 4 * i, i % 16);
    const uint32_t item = 16777 * i, draw = i % 9;
    uint32_t bits[4];
    curand_words(stream.seed, stream.subsequence, 4 * ((uint64_t)item << 32 | draw), bits);
    const ktm_random_words ours = philox(stream, item, draw);
    if (memcmp(ours.word, bits, sizeof bits) != 0) cr_assert_fail("address %u differs", i);
  }
}
#else
Test(curand, the_host_generator_gives_our_bits) {
  cr_skip_test("a build without the GPU back end has no cuRAND");
}
#endif
