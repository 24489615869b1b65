/* Directions, and how a branching shares out a momentum. */
#ifndef KTM_HOST_SHOWER_GEOMETRY_H
#define KTM_HOST_SHOWER_GEOMETRY_H

#include "host/shower/history.h"
#include "kernels/math/vectors.h"

static inline ktm_vec3 ktm_widen(ktm_float3 v) {
  return vec3(lane_of(v.x), lane_of(v.y), lane_of(v.z));
}

#if KTM_LANES == 1
static inline ktm_float3 ktm_narrow(ktm_vec3 v) {
  return (ktm_float3){(float)v.x, (float)v.y, (float)v.z};
}
#endif

/* The squared length of the sum of two momenta with these lengths. */
KTM_KERNEL ktm_real ktm_joint_momentum2(ktm_real kept, ktm_real emitted, ktm_real angle2) {
  return lane_max(square(kept + emitted) - kept * emitted * angle2, 1e-12 * kept * emitted);
}

/* The emitted part of `parent`, when the lengths of the two parts are as kept to emitted. It leans
 * towards parent x normal. */
KTM_KERNEL ktm_vec3 ktm_emitted_momentum(ktm_vec3 parent, ktm_real kept, ktm_real emitted,
                                         ktm_real angle2, ktm_vec3 normal) {
  ktm_real cosine = 1 - angle2 / 2, sine2 = angle2 * (1 - angle2 / 4);
  ktm_vec3 across = cross3(parent, normal);
  ktm_real spread = kept * lane_sqrt(sine2 * norm2(parent) / (norm2(across) + 1e-200));
  return scale3(emitted / ktm_joint_momentum2(kept, emitted, angle2),
                add3(scale3(emitted + kept * cosine, parent), scale3(spread, across)));
}

#endif
