/* The kernels' four-vectors, for host code: there a lane is one number. */
#ifndef KTM_HOST_HADRONS_SCALAR_VECTORS_H
#define KTM_HOST_HADRONS_SCALAR_VECTORS_H

#include "kernels/math/vectors.h"
#include "ktmerge/event.h"

static inline ktm_vec4 ktm_vec4_of(ktm_momentum p) {
  return vec4(p.e, vec3(p.px, p.py, p.pz));
}
static inline ktm_momentum ktm_momentum_of(ktm_vec4 p) {
  return (ktm_momentum){p.e, p.p.x, p.p.y, p.p.z};
}
static inline double ktm_mass_of(ktm_vec4 p) {
  return sqrt(fabs(dot4(p, p)));
}

#endif
