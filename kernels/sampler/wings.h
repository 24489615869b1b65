/* Makes a chain's momenta from the energies of its followers and the angles of its strides, and
 * changes none of those. chain.h explains the words. */
#ifndef KTM_KERNELS_SAMPLER_WINGS_H
#define KTM_KERNELS_SAMPLER_WINGS_H

#include "kernels/sampler/chain_sample.h"

typedef struct {
  ktm_vec3 momentum, leader; /* the sum over the wing, and the leader's direction */
} ktm_wing;

/* A random walk on the sphere. The two partons at the joint get the same direction, since the
 * wings are turned apart later. */
KTM_KERNEL void walk(int partons, const ktm_chain_sample *chain, ktm_vec3 *direction) {
  const ktm_real zero = lane_of(0);
  ktm_vec3 here = vec3(zero, zero, lane_of(1)), across = vec3(lane_of(1), zero, zero);
  direction[0] = here;
  for (int i = 1; i < partons - 1; i++) {
    if (i > 1) across = unit_across(here, chain->random[i - 1].u[KTM_U_AZIMUTH]);
    const ktm_real u = chain->stride[i - 1];
    const ktm_vec3 next = add3(scale3(1 - KTM_C(0.5) * u, here),
                               scale3(lane_sqrt(u * lane_abs(1 - KTM_C(0.25) * u)), across));
    direction[i] = select3((ktm_scalar)i < chain->joint, next, here);
    here = next;
  }
  direction[partons - 1] = here;
}

/* Gives the leaders the energy that is left, so that the wings' momenta are equally large. The
 * squares of their energies cancel from that condition, so it has one solution. Returns the product
 * of those energies. */
KTM_KERNEL ktm_real balance_wings(int partons, const ktm_vec3 *direction, ktm_chain_sample *chain,
                                  ktm_wing *first, ktm_wing *second) {
  const ktm_real zero = lane_of(0);
  first->momentum = second->momentum = vec3(zero, zero, zero);
  first->leader = second->leader = direction[0];
  ktm_real left = lane_of(1);
  for (int i = 0; i < partons; i++) {
    const ktm_real in_first = lane_keep((ktm_scalar)i < chain->joint, chain->energy[i]);
    first->momentum = add3(first->momentum, scale3(in_first, direction[i]));
    second->momentum = add3(second->momentum, scale3(chain->energy[i] - in_first, direction[i]));
    first->leader = select3(chain->leader[0] == (ktm_scalar)i, direction[i], first->leader);
    second->leader = select3(chain->leader[1] == (ktm_scalar)i, direction[i], second->leader);
    left -= chain->energy[i];
  }
  const ktm_real first_along = dot3(first->momentum, first->leader);
  const ktm_real second_along = dot3(second->momentum, second->leader);
  const ktm_real first_energy =
      (left * (left + 2 * second_along) + norm2(second->momentum) - norm2(first->momentum)) /
      (2 * (left + first_along + second_along));
  const ktm_real second_energy = left - first_energy;
  first->momentum = add3(first->momentum, scale3(first_energy, first->leader));
  second->momentum = add3(second->momentum, scale3(second_energy, second->leader));
  for (int i = 0; i < partons; i++)
    chain->energy[i] = lane_select(
        chain->leader[0] == (ktm_scalar)i, first_energy,
        lane_select(chain->leader[1] == (ktm_scalar)i, second_energy, chain->energy[i]));
  chain->alive = chain->alive & (first_energy > 0) & (second_energy > 0);
  return first_energy * second_energy;
}

/* Turns the first wing to +z and the second to -z, with a random twist between them. */
KTM_KERNEL void join_wings(int partons, const ktm_wing *first, const ktm_wing *second,
                           ktm_chain_sample *chain, ktm_vec3 *direction) {
  const ktm_vec3 first_z = unit3(first->momentum);
  const ktm_vec3 second_z = scale3(-1 / lane_sqrt(norm2(second->momentum)), second->momentum);
  ktm_vec3 first_x, first_y;
  complete_frame(first_z, &first_x, &first_y);
  const ktm_vec3 second_x = unit_across(second_z, chain->random[0].u[KTM_U_TWIST]);
  const ktm_vec3 second_y = cross3(second_z, second_x);
  for (int i = 0; i < partons; i++) {
    const ktm_mask in_first = (ktm_scalar)i < chain->joint;
    const ktm_vec3 n = direction[i];
    direction[i] = vec3(dot3(n, select3(in_first, first_x, second_x)),
                        dot3(n, select3(in_first, first_y, second_y)),
                        dot3(n, select3(in_first, first_z, second_z)));
    if (i > 0) chain->angle2[i] = norm2(sub3(direction[i], direction[i - 1]));
  }
}

/* Leaders a and b at a joint with the angle u and the wing momentum P make a state with a density
 * in proportion to J = u |P| |P . (n_a - n_b)| E_a E_b. Any choice of the three could have made
 * it. Each gets a part of the state in proportion to J, which leaves a weight without
 * singularities; and to (E_a E_b)^2, so that followers are soft and their energies independent.
 * Returns the sum of those parts. */
KTM_KERNEL ktm_real sum_over_joints(int partons, const ktm_chain_sample *chain,
                                    const ktm_vec3 *direction) {
  const int last = partons - 1;
  ktm_real claim[KTM_MAX_PARTONS], along[KTM_MAX_PARTONS], sum = lane_of(0);
  for (int i = 0; i <= last; i++)
    claim[i] = chain->energy[i] * square(chain->energy[i]) *
               (ktm_scalar)(i == 0 || i == last ? KTM_END_PREFERENCE : 1);
  ktm_vec3 wing = scale3(chain->energy[0], direction[0]);
  for (int joint = 1; joint <= last; joint++) {
    for (int a = 0; a < joint; a++)
      along[a] = dot3(wing, direction[a]);
    ktm_real parts = lane_of(0);
    for (int b = joint; b <= last; b++) {
      const ktm_real other = dot3(wing, direction[b]);
      ktm_real part = lane_of(0);
      for (int a = 0; a < joint; a++)
        part += claim[a] * lane_abs(along[a] - other);
      parts += claim[b] * part;
    }
    const int choices = (joint - 1 + KTM_END_PREFERENCE) * (last - joint + KTM_END_PREFERENCE);
    sum += chain->angle2[joint] * lane_sqrt(norm2(wing)) * parts * (1 / (ktm_scalar)choices);
    wing = add3(wing, scale3(chain->energy[joint], direction[joint]));
  }
  return sum;
}

/* Sets the momenta, and multiplies the weight by the Jacobian of their conservation. */
KTM_KERNEL void close_chain(int partons, ktm_chain_sample *chain, ktm_state *state) {
  ktm_vec3 direction[KTM_MAX_PARTONS];
  ktm_wing first, second;
  walk(partons, chain, direction);
  const ktm_real leaders = balance_wings(partons, direction, chain, &first, &second);
  join_wings(partons, &first, &second, chain, direction);
  for (int i = 0; i < partons; i++)
    state->momentum[i] = vec4(chain->energy[i], scale3(chain->energy[i], direction[i]));
  /* An end has one pole, where an inner parton has two. */
  chain->weight *= 2 * chain->energy[0] * chain->energy[partons - 1] * square(leaders) /
                   sum_over_joints(partons, chain, direction);
}

#endif
