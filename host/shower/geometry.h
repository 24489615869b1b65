/* Directions, and how a branching shares out a momentum. */
#ifndef KTM_HOST_SHOWER_GEOMETRY_H
#define KTM_HOST_SHOWER_GEOMETRY_H

#include "host/shower/history.h"
#include "kernels/math/vectors.h"

static inline ktm_vec3 ktm_widen(ktm_float3 v) {
  return vec3(v.x, v.y, v.z);
}

static inline ktm_float3 ktm_narrow(ktm_vec3 v) {
  return (ktm_float3){(float)v.x, (float)v.y, (float)v.z};
}

/* The squared length of the sum of two momenta with these lengths. */
static inline double ktm_joint_momentum2(double kept, double emitted, double angle2) {
  return lane_max(square(kept + emitted) - kept * emitted * angle2, 1e-12 * kept * emitted);
}

/* The emitted part of `parent`, when the lengths of the two parts are as kept to emitted. It leans
 * towards parent x normal. */
static inline ktm_vec3 ktm_emitted_momentum(ktm_vec3 parent, double kept, double emitted,
                                            double angle2, ktm_float3 normal) {
  double cosine = 1 - angle2 / 2, sine2 = angle2 * (1 - angle2 / 4);
  ktm_vec3 across = cross3(parent, ktm_widen(normal));
  double spread = kept * sqrt(sine2 * norm2(parent) / (norm2(across) + 1e-200));
  return scale3(emitted / ktm_joint_momentum2(kept, emitted, angle2),
                add3(scale3(emitted + kept * cosine, parent), scale3(spread, across)));
}

#endif
