/* Turns a state against the beam. Cuts and weights do not depend on this, so only survivors of the
 * screen pay for it.
 *
 * The quark and the antiquark at the boson each follow the Born distribution, weighted by their
 * squared energies. That is exact for two and three massless partons (Laermann, Streng and Zerwas,
 * Z. Phys. C3 (1980) 289). An isotropic part covers what more partons and masses add. */
#ifndef KTM_KERNELS_PROCESS_EE_ORIENTATION_H
#define KTM_KERNELS_PROCESS_EE_ORIENTATION_H

#include "kernels/event/state.h"
#include "kernels/math/random.h"
#include "kernels/process/ee/born.h"
#include "kernels/sampler/axis.h"

/* The Born distribution over a flat one. */
KTM_KERNEL ktm_real born_density(ktm_real forward_share, ktm_real cosine) {
  return KTM_C(0.75) * (1 + square(cosine) + (4 * forward_share - 2) * cosine);
}

/* Returns the density of the chosen orientation over that of a uniform one. */
KTM_KERNEL ktm_real orient(ktm_born born, ktm_real isotropic_share, ktm_uniforms random,
                           int partons, ktm_state *state) {
  KTM_ASSERT(partons >= 2 && partons <= KTM_MAX_PARTONS);
  const ktm_vec4 *quark = &state->momentum[0], *antiquark = &state->momentum[partons - 1];
  ktm_real forward_share = born.forward / (born.forward + born.backward);
  ktm_real quark_share = square(quark->e) / (square(quark->e) + square(antiquark->e));
  ktm_mask isotropic = decide(isotropic_share, &random.u[0]);
  ktm_mask by_quark = decide(quark_share, &random.u[0]);
  ktm_mask forward = random.u[0] < forward_share;

  /* (1 + cos)^2, by its inverse. */
  ktm_real half_rise = lane_select(isotropic, random.u[1], lane_exp(lane_log(random.u[1]) / 3));
  ktm_real polar = lane_select(forward ^ by_quark, 1 - 2 * half_rise, 2 * half_rise - 1);
  ktm_real radius = 2 * lane_sqrt(half_rise * (1 - half_rise)), sine, cosine;
  lane_sincos_turns(random.u[2], &sine, &cosine);
  ktm_vec3 to_axis = vec3(radius * cosine, radius * sine, polar);
  ktm_vec3 to_u = vec3(polar * cosine, polar * sine, -radius);
  ktm_vec3 to_v = vec3(-sine, cosine, lane_of(0));

  ktm_vec3 axis = unit3(select3(by_quark, quark->p, antiquark->p));
  ktm_vec3 u = unit_across(axis, random.u[3]), v = cross3(axis, u);
  for (int i = 0; i < partons; i++) {
    ktm_vec3 p = state->momentum[i].p;
    state->momentum[i].p = add3(scale3(dot3(p, axis), to_axis),
                                add3(scale3(dot3(p, u), to_u), scale3(dot3(p, v), to_v)));
  }
  ktm_real density = quark_share * born_density(forward_share, unit3(quark->p).z) +
                     (1 - quark_share) * born_density(forward_share, -unit3(antiquark->p).z);
  return isotropic_share + (1 - isotropic_share) * density;
}

#endif
