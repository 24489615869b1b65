/* Two-body kinematics over lanes (Review of Particle Physics, "Kinematics"). */
#ifndef KTM_HOST_HADRONS_DECAYS_KINEMATICS_H
#define KTM_HOST_HADRONS_DECAYS_KINEMATICS_H

#include "host/hadrons/kallen.h"
#include "kernels/math/vectors.h"

/* Kallen's function of the masses themselves, which rounding cannot make negative. */
KTM_KERNEL ktm_real triangle_function(ktm_real mass, ktm_real first, ktm_real second) {
  return lane_max(kallen_function(square(mass), square(first), square(second)), lane_of(0));
}

/* From the rest frame of `frame`, whose mass this is. */
KTM_KERNEL ktm_vec4 boosted_from_rest(ktm_vec4 p, ktm_vec4 frame, ktm_real mass) {
  const ktm_real energy = (frame.e * p.e + dot3(frame.p, p.p)) * (1 / mass);
  return vec4(energy, add3(p.p, scale3((p.e + energy) / (frame.e + mass), frame.p)));
}

KTM_KERNEL ktm_vec4 boosted_to_rest(ktm_vec4 p, ktm_vec4 frame, ktm_real mass) {
  return boosted_from_rest(p, vec4(frame.e, scale3(lane_of(-1), frame.p)), mass);
}

KTM_KERNEL ktm_vec3 direction_about_z(ktm_real cosine, ktm_real turns) {
  const ktm_real sine = lane_sqrt(1 - square(cosine));
  ktm_real x, y;
  lane_sincos_turns(turns, &y, &x);
  return vec3(sine * x, sine * y, cosine);
}

/* In the rest frame of `frame`, at this angle to `axis`. If that is at rest too, z stands in. */
KTM_KERNEL ktm_vec3 direction_about(ktm_vec4 axis, ktm_vec4 frame, ktm_real mass, ktm_real cosine,
                                    ktm_real turns) {
  ktm_vec3 along = boosted_to_rest(axis, frame, mass).p;
  along.z += 1e-100;
  along = unit3(along);
  const ktm_real sine = lane_sqrt(1 - square(cosine));
  return add3(scale3(cosine, along), scale3(sine, unit_across(along, turns)));
}

/* The momentum of the first of two products, which has this direction in the mother's frame. The
 * second is the difference, so that momentum is conserved to rounding at any boost. */
KTM_KERNEL ktm_vec4 first_product(ktm_vec4 mother, ktm_real mass, ktm_real first, ktm_real second,
                                  ktm_vec3 direction) {
  const ktm_real scale = 0.5 * (1 / mass);
  const ktm_real energy = ((mass - second) * (mass + second) + square(first)) * scale;
  const ktm_real momentum = lane_sqrt(triangle_function(mass, first, second)) * scale;
  return boosted_from_rest(vec4(energy, scale3(momentum, direction)), mother, mass);
}

#endif
