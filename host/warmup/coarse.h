/* What is learnt from showers is rounded, so that their last digits, which differ between
 * processors, do not reach the sampler. */
#ifndef KTM_HOST_WARMUP_COARSE_H
#define KTM_HOST_WARMUP_COARSE_H

#include <math.h>

/* To so many significant bits. */
static inline double ktm_coarse(double x, int bits) {
  int exponent;
  const double mantissa = frexp(x, &exponent);
  return ldexp(round(ldexp(mantissa, bits)), exponent - bits);
}

#endif
