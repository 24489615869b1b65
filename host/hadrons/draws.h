/* The random numbers of one event, drawn in blocks. They are the same for any number of lanes. */
#ifndef KTM_HOST_HADRONS_DRAWS_H
#define KTM_HOST_HADRONS_DRAWS_H

#include "kernels/math/random.h"

/* Each use has its own numbers, so that a setting of the decays changes no primary hadron. The n-th
 * string within the decays has KTM_DRAWS_OF_STRINGS + n. */
enum { KTM_DRAWS_OF_ORIGIN, KTM_DRAWS_OF_EVERY_DECAY, KTM_DRAWS_OF_DECAYS, KTM_DRAWS_OF_STRINGS };
/* Philox's `draw` is the use, and below it so many bits that count the calls. */
enum { KTM_DRAW_COUNTER_BITS = 22 };

enum { KTM_BLOCK_CALLS = 16, KTM_BLOCK_WORDS = 4 * KTM_BLOCK_CALLS };

typedef struct ktm_draws {
  uint32_t word[KTM_BLOCK_WORDS];
  ktm_stream stream;
  uint32_t item, draw;
  unsigned used;
  void (*refill)(struct ktm_draws *); /* some file's copy of ktm_draws_refill */
} ktm_draws;

/* One call in each lane, counted up from `first`. */
KTM_KERNEL ktm_random_words ktm_philox_calls(ktm_stream stream, uint32_t item, uint32_t first) {
  ktm_word offsets = lane_word(0);
  KTM_UNROLL
  for (int lane = 0; lane < KTM_LANES; lane++)
    KTM_LANE(offsets, lane) = (uint32_t)lane;
  const ktm_word draw = lane_word(first) + offsets;
  return philox(stream, lane_word(item), draw);
}

KTM_KERNEL void ktm_store_words(uint32_t *words, ktm_word lanes) {
#if KTM_LANES == 1
  *words = lanes;
#else
  const ktm_index low_halves = __builtin_convertvector(lanes, ktm_index);
  memcpy(words, &low_halves, sizeof low_halves);
#endif
}

static __attribute__((noinline, unused)) void ktm_draws_refill(ktm_draws *draws) {
  /* Copies, which no store below can change. */
  const ktm_stream stream = draws->stream;
  const uint32_t item = draws->item, first = draws->draw;
  KTM_UNROLL
  for (int call = 0; call < KTM_BLOCK_CALLS; call += KTM_LANES) {
    const ktm_random_words words = ktm_philox_calls(stream, item, first + (uint32_t)call);
    KTM_UNROLL
    for (int i = 0; i < 4; i++)
      ktm_store_words(&draws->word[i * KTM_BLOCK_CALLS + call], words.word[i]);
  }
  draws->draw += KTM_BLOCK_CALLS;
  draws->used = 0;
}

static inline void ktm_draws_start(ktm_draws *draws, ktm_stream stream, uint32_t item,
                                   uint32_t use) {
  draws->stream = stream;
  draws->item = item;
  draws->draw = use << KTM_DRAW_COUNTER_BITS;
  draws->used = KTM_BLOCK_WORDS;
  draws->refill = ktm_draws_refill;
}

/* Valid until the next draw. If the block has too few, its rest is skipped. */
static inline const uint32_t *ktm_draw_words(ktm_draws *draws, unsigned count) {
  KTM_ASSERT(count <= KTM_BLOCK_WORDS);
  if (__builtin_expect(draws->used + count > KTM_BLOCK_WORDS, 0)) draws->refill(draws);
  draws->used += count;
  return &draws->word[draws->used - count];
}

static inline uint32_t ktm_draw_word(ktm_draws *draws) {
  return *ktm_draw_words(draws, 1);
}

/* In (0, 1). */
static inline double ktm_uniform_of(uint32_t word) {
  return (word + 0.5) * 0x1p-32;
}

static inline double ktm_draw_uniform(ktm_draws *draws) {
  return ktm_uniform_of(ktm_draw_word(draws));
}

#endif
