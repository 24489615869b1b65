/* One number a lane: a GPU thread, or the one-lane host build. Include kernels/math/lanes.h. */
#ifndef KTM_KERNELS_MATH_LANES_SCALAR_H
#define KTM_KERNELS_MATH_LANES_SCALAR_H

typedef ktm_scalar ktm_real;
typedef int ktm_mask;
/* Holds 32 random bits in each lane. */
typedef uint32_t ktm_word;

/* One lane of a variable, to read or to assign. */
#define KTM_LANE(x, lane) ((&(x))[0 * (lane)])

KTM_KERNEL ktm_real lane_of(ktm_scalar x) {
  return x;
}
KTM_KERNEL ktm_word lane_word(uint32_t x) {
  return x;
}
KTM_KERNEL ktm_mask lane_not(ktm_mask mask) {
  return !mask;
}
KTM_KERNEL int lane_any(ktm_mask mask) {
  return mask;
}
KTM_KERNEL ktm_real lane_select(ktm_mask mask, ktm_real a, ktm_real b) {
  return mask ? a : b;
}
/* Both give b when either argument is NaN, as the x86 instructions do. */
KTM_KERNEL ktm_real lane_min(ktm_real a, ktm_real b) {
  return a < b ? a : b;
}
KTM_KERNEL ktm_real lane_max(ktm_real a, ktm_real b) {
  return a > b ? a : b;
}
KTM_KERNEL ktm_real lane_sqrt(ktm_real x) {
  return KTM_LIBM(sqrt)(x);
}
KTM_KERNEL ktm_real lane_floor(ktm_real x) {
  return KTM_LIBM(floor)(x);
}
KTM_KERNEL ktm_real lane_exp(ktm_real x) {
  return KTM_LIBM(exp)(x);
}
KTM_KERNEL ktm_real lane_log(ktm_real x) {
  return KTM_LIBM(log)(x);
}

/* Sine and cosine of 2 pi turns. */
KTM_KERNEL void lane_sincos_turns(ktm_real turns, ktm_real *sine, ktm_real *cosine) {
#ifdef __CUDACC__
  KTM_LIBM(sincospi)(2 * turns, sine, cosine);
#else
  *sine = KTM_LIBM(sin)(KTM_C(2 * KTM_PI) * turns);
  *cosine = KTM_LIBM(cos)(KTM_C(2 * KTM_PI) * turns);
#endif
}

/* table[index]. The index is a whole number within the table in every lane, dead ones too. */
KTM_KERNEL ktm_real lane_gather(const ktm_constant *table, ktm_real index) {
  return KTM_VALUE(table[(int)index]);
}

KTM_KERNEL void lane_multiply_wide(ktm_word a, uint32_t b, ktm_word *high, ktm_word *low) {
  uint64_t product = (uint64_t)a * b;
  *high = (uint32_t)(product >> 32);
  *low = (uint32_t)product;
}

/* The middle of the word's cell in (0, 1). Single precision keeps the top 23 bits. */
KTM_KERNEL ktm_real lane_uniform(ktm_word word) {
#if KTM_SINGLE
  return ((ktm_real)(word >> 9) + KTM_C(0.5)) * KTM_C(1.0 / 8388608.0);
#else
  return ((ktm_real)word + 0.5) * (1.0 / 4294967296.0);
#endif
}

#endif
