/* The checks of test_lanes_*.c, each of which first chooses a lane type. */
#ifndef KTM_TESTS_KERNELS_LANES_CHECKS_H
#define KTM_TESTS_KERNELS_LANES_CHECKS_H

#include "kernels/math/random.h"

#include <criterion/criterion.h>
#include <float.h>

static void expect_functions_match_libm(void) {
  const double tolerance = 8 * (KTM_SINGLE ? FLT_EPSILON : DBL_EPSILON);
  double worst = 0;
  for (uint32_t i = 0; i < 20000; i++) {
    const ktm_uniforms random = draw_uniforms((ktm_stream){1, 2}, lane_word(i), 0);
    const ktm_real x = (random.u[0] - KTM_C(0.5)) * 160, power = lane_exp(x);
    const ktm_real logarithm = lane_log(power), whole = lane_floor(x);
    ktm_real sine, cosine;
    lane_sincos_turns(random.u[1], &sine, &cosine);
    const int lane = (int)i % KTM_LANES;
    const double angle = 2 * KTM_PI * random.u[1][lane];
    worst = fmax(worst, fabs(power[lane] / exp((double)x[lane]) - 1));
    worst = fmax(worst, fabs(logarithm[lane] / log((double)power[lane]) - 1));
    worst = fmax(worst, hypot(sine[lane] - sin(angle), cosine[lane] - cos(angle)));
    worst = fmax(worst, fabs(whole[lane] - floor((double)x[lane])));
  }
  cr_expect_lt(worst, tolerance, "off by %g", worst);
}

/* The published answer of test_random.c, in each lane in turn. */
static void expect_known_philox_answer(void) {
  const ktm_stream stream = {.seed = 0x299f31d0a4093822, .subsequence = 0x0370734413198a2e};
  for (int lane = 0; lane < KTM_LANES; lane++) {
    ktm_word item = lane_word(7);
    item[lane] = 0x85a308d3;
    const ktm_random_words words = philox(stream, item, lane_word(0x243f6a88));
    cr_expect_eq((uint32_t)words.word[0][lane], 0xd16cfe09);
    cr_expect_eq((uint32_t)words.word[3][lane], 0x24126ea1);
    cr_expect_float_eq(lane_uniform(words.word[3])[lane], (0x24126ea1 + 0.5) / 0x1p32,
                       KTM_SINGLE ? 0x1p-24 : 0);
  }
}

#endif
