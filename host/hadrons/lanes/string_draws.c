#define KTM_SINGLE 1

#include "host/hadrons/lanes/narrow_lanes.h"

#include "host/hadrons/lanes/string_draws.h"

/* The tail of the transverse momentum is wider by this factor, as in the Monash tune. */
static const float wide_pt_factor = 2;

enum { CALLS = 3 * BREAKS_IN_BLOCK / 2 };

/* Four consecutive fields of KTM_LANES breaks. */
KTM_KERNEL void store_fields(ktm_real a, ktm_real b, ktm_real c, ktm_real d, break_numbers *breaks,
                             size_t offset) {
#if KTM_LANES == 8 && defined(__AVX2__)
  const __m256 low_ab = _mm256_unpacklo_ps(a, b), high_ab = _mm256_unpackhi_ps(a, b);
  const __m256 low_cd = _mm256_unpacklo_ps(c, d), high_cd = _mm256_unpackhi_ps(c, d);
  const __m256 rows[] = {
      _mm256_shuffle_ps(low_ab, low_cd, 0x44), _mm256_shuffle_ps(low_ab, low_cd, 0xEE),
      _mm256_shuffle_ps(high_ab, high_cd, 0x44), _mm256_shuffle_ps(high_ab, high_cd, 0xEE)};
  KTM_UNROLL
  for (int i = 0; i < 4; i++)
    _mm256_storeu2_m128((float *)((char *)&breaks[i + 4] + offset),
                        (float *)((char *)&breaks[i] + offset), rows[i]);
#else
  const ktm_real fields[] = {a, b, c, d};
  for (int lane = 0; lane < KTM_LANES; lane++)
    for (size_t i = 0; i < 4; i++)
      memcpy((char *)&breaks[lane] + offset + i * sizeof(float), (const float *)&fields[i] + lane,
             sizeof(float));
#endif
}

KTM_KERNEL ktm_real bits_of(ktm_word word) {
  ktm_real bits;
  memcpy(&bits, &word, sizeof bits);
  return bits;
}

/* A break takes six words: four of its own call, and two of a call that two breaks share. */
void draw_breaks(const ktm_string_settings *settings, const ktm_singlet *singlet, uint32_t index,
                 break_numbers block[BREAKS_IN_BLOCK]) {
  const uint32_t start = (KTM_DRAWS_OF_BREAKS << KTM_DRAW_COUNTER_BITS) + CALLS * index;
  const ktm_stream stream = singlet->stream;
  const uint32_t item = singlet->item;
  enum { HALF = BREAKS_IN_BLOCK / 2 / KTM_LANES };
  ktm_random_words shared[HALF];
  for (int i = 0; i < HALF; i++)
    shared[i] = ktm_philox_calls(stream, item, start + BREAKS_IN_BLOCK + (uint32_t)i * KTM_LANES);
  KTM_UNROLL
  for (int i = 0; i < 2 * HALF; i++) {
    const ktm_random_words own = ktm_philox_calls(stream, item, start + (uint32_t)i * KTM_LANES);
    const ktm_word *more = &shared[i % HALF].word[i / HALF];
    const ktm_word upper = lane_word(0xFFFF0000), middle = lane_word(0x8000);
    /* exp(-pT^2 / sigma^2), by the method of Box and Muller. */
    const ktm_mask wide = lane_uniform(own.word[0] << 16 | middle) < (float)settings->wide_share;
    const ktm_real pt = (float)settings->sigma *
                        lane_select(wide, lane_of(wide_pt_factor), lane_of(1)) *
                        lane_sqrt(-lane_log(lane_uniform(own.word[1])));
    ktm_real sine, cosine;
    lane_sincos_turns(lane_uniform((own.word[2] & upper) | middle), &sine, &cosine);
    const ktm_real px = pt * cosine, py = pt * sine;
    const ktm_real side = 2 * lane_uniform(own.word[2] << 16 | middle) - 1;
    const ktm_real height = lane_uniform((own.word[0] & upper) | middle);
    store_fields(bits_of(more[0]), bits_of(more[2]), bits_of(own.word[3]), side,
                 block + i * KTM_LANES, offsetof(break_numbers, flavour));
    store_fields(px, py, height, height, block + i * KTM_LANES, offsetof(break_numbers, px));
  }
}
