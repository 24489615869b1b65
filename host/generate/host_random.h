/* A Philox stream as a GSL generator, for the few choices that the host makes about a batch. */
#ifndef KTM_HOST_GENERATE_HOST_RANDOM_H
#define KTM_HOST_GENERATE_HOST_RANDOM_H

#include "kernels/math/random.h"

#include <gsl/gsl_rng.h>

typedef struct {
  ktm_stream stream;
  uint32_t item, drawn;
  ktm_random_words words;
} ktm_host_random;

static inline uint32_t ktm_random_word(ktm_host_random *random) {
  if (random->drawn % 4 == 0)
    random->words = philox(random->stream, random->item, random->drawn / 4);
  return random->words.word[random->drawn++ % 4];
}

static inline double ktm_random_uniform(void *random) {
  return lane_uniform(ktm_random_word(random));
}

static inline unsigned long ktm_random_long(void *random) {
  return ktm_random_word(random);
}

static inline gsl_rng ktm_as_gsl_rng(ktm_host_random *random) {
  static const gsl_rng_type type = {.name = "philox4x32-10",
                                    .max = UINT32_MAX,
                                    .size = sizeof(ktm_host_random),
                                    .get = ktm_random_long,
                                    .get_double = ktm_random_uniform};
  return (gsl_rng){&type, random};
}

#endif
