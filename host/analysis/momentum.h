/* Between the public momentum and the vectors that the formulas use. */
#ifndef KTM_HOST_ANALYSIS_MOMENTUM_H
#define KTM_HOST_ANALYSIS_MOMENTUM_H

#include "kernels/math/vectors.h"
#include "ktmerge/event.h"

static inline ktm_vec3 ktm_spatial(ktm_momentum p) {
  return vec3(p.px, p.py, p.pz);
}

static inline ktm_momentum ktm_momentum_sum(ktm_momentum a, ktm_momentum b) {
  return (ktm_momentum){a.e + b.e, a.px + b.px, a.py + b.py, a.pz + b.pz};
}

/* Along z for the null vector. */
static inline ktm_vec3 ktm_direction(ktm_vec3 p) {
  return norm2(p) > 0 ? unit3(p) : vec3(0, 0, 1);
}

static inline double ktm_total_energy(const ktm_momentum *momenta, size_t count) {
  double energy = 0;
  for (size_t i = 0; i < count; i++)
    energy += momenta[i].e;
  return energy;
}

#endif
