/* Elementary functions on vector lanes, good to a few units in the last place. They are inline
 * series because a call into a vector library spills every live register of a kernel.
 * Include kernels/math/lanes.h. */
#ifndef KTM_KERNELS_MATH_LANES_VECTOR_MATH_H
#define KTM_KERNELS_MATH_LANES_VECTOR_MATH_H

#define KTM_MANTISSA_BITS (KTM_SINGLE ? 23 : 52)
/* Adding this pushes the fraction out of the mantissa and leaves the integer in its low bits. */
#define KTM_ROUNDER KTM_C(KTM_SINGLE ? 0x1.8p23 : 0x1.8p52)
/* ln 2 in two parts; the first has a short mantissa, so its multiples are exact. */
#define KTM_LN2_HIGH KTM_C(0.693359375)
#define KTM_LN2_LOW KTM_C(-2.121944400546905827679e-4)

KTM_KERNEL ktm_real lane_round(ktm_real x) {
  return (x + KTM_ROUNDER) - KTM_ROUNDER;
}

KTM_KERNEL ktm_real lane_floor(ktm_real x) {
  ktm_real nearest = lane_round(x);
  return lane_select(nearest > x, nearest - 1, nearest);
}

/* sum c[k * stride] x^k over an even number of terms, as two chains that run side by side. */
KTM_KERNEL ktm_real power_series(ktm_real x, const double *c, int stride, int terms) {
  ktm_real x2 = x * x;
  ktm_real even = lane_of(KTM_C(c[(terms - 2) * stride]));
  ktm_real odd = lane_of(KTM_C(c[(terms - 1) * stride]));
  KTM_UNROLL
  for (int k = terms - 4; k >= 0; k -= 2) {
    even = even * x2 + KTM_C(c[k * stride]);
    odd = odd * x2 + KTM_C(c[(k + 1) * stride]);
  }
  return even + x * odd;
}

/* clang-format off */
static const double inverse_factorials[] = {
    1, 1, 1. / 2, 1. / 6, 1. / 24, 1. / 120, 1. / 720, 1. / 5040, 1. / 40320, 1. / 362880,
    1. / 3628800, 1. / 39916800, 1. / 479001600, 1. / 6227020800, 1. / 87178291200,
    1. / 1307674368000};
static const double inverse_odd_numbers[] = {
    1, 1. / 3, 1. / 5, 1. / 7, 1. / 9, 1. / 11, 1. / 13, 1. / 15, 1. / 17, 1. / 19};
/* clang-format on */

/* Saturates near the ends of the number range. */
KTM_KERNEL ktm_real lane_exp(ktm_real x) {
  const ktm_real limit = lane_of(KTM_SINGLE ? 86 : 707);
  x = lane_min(limit, lane_max(-limit, x));
  ktm_real shifted = x * KTM_C(1.442695040888963407360) + KTM_ROUNDER;
  ktm_real twos = shifted - KTM_ROUNDER;
  ktm_real rest = x - twos * KTM_LN2_HIGH - twos * KTM_LN2_LOW;
  ktm_real series = power_series(rest, inverse_factorials, 1, KTM_SINGLE ? 8 : 14);
  return (ktm_real)((ktm_word)series + ((ktm_word)shifted << KTM_MANTISSA_BITS));
}

/* For positive normal x; anything else gives a meaningless number. */
KTM_KERNEL ktm_real lane_log(ktm_real x) {
  const ktm_word one = (ktm_word)lane_of(1);
  const ktm_word root_half = (ktm_word)lane_of(KTM_C(0.70710678118654752440));
  ktm_word exponent = ((ktm_word)x + (one - root_half)) >> KTM_MANTISSA_BITS;
  ktm_real mantissa = (ktm_real)((ktm_word)x + one - (exponent << KTM_MANTISSA_BITS));
  ktm_real twos = (ktm_real)(exponent | (ktm_word)lane_of(KTM_ROUNDER)) -
                  (KTM_ROUNDER + (KTM_SINGLE ? 127 : 1023));
  /* ln m = 2 artanh((m - 1) / (m + 1)) */
  ktm_real t = (mantissa - 1) / (mantissa + 1);
  ktm_real series = power_series(t * t, inverse_odd_numbers, 1, KTM_SINGLE ? 4 : 10);
  return twos * KTM_LN2_HIGH + (2 * t * series + twos * KTM_LN2_LOW);
}

KTM_KERNEL void lane_sincos_turns(ktm_real turns, ktm_real *sine, ktm_real *cosine) {
  ktm_real shifted = 4 * turns + KTM_ROUNDER;
  ktm_real angle = (4 * turns - (shifted - KTM_ROUNDER)) * KTM_C(KTM_PI / 2);
  ktm_real s = angle * power_series(-angle * angle, inverse_factorials + 1, 2, KTM_SINGLE ? 6 : 8);
  ktm_real c = power_series(-angle * angle, inverse_factorials, 2, KTM_SINGLE ? 6 : 8);
  /* The quadrant swaps the two and sets their sign bits. */
  const int to_sign = 8 * KTM_SCALAR_BYTES - 1;
  ktm_word quadrant = (ktm_word)shifted;
  ktm_mask swap = (ktm_mask)(0 - (quadrant & 1));
  *sine = (ktm_real)((ktm_word)lane_select(swap, c, s) ^ ((quadrant >> 1) << to_sign));
  *cosine = (ktm_real)((ktm_word)lane_select(swap, s, c) ^ (((quadrant + 1) >> 1) << to_sign));
}

#endif
