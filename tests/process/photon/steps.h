/* The kernels of a second process, which uses nothing of ee/: a lepton pair -> photon -> a massless
 * quark pair. Like a proton process it has several initial states, whose luminosities are tables
 * behind its parameters. */
#ifndef KTM_TESTS_PROCESS_PHOTON_STEPS_H
#define KTM_TESTS_PROCESS_PHOTON_STEPS_H

#include "kernels/math/random.h"
#include "kernels/process/electroweak.h"
#include "kernels/process/steps.h"
#include "kernels/weights/weights.h"

#if !KTM_SINGLE
#include "kernels/process/amplitude/leading_colour.h"
#endif

#define KTM_PROCESS photon

/* Followed by the luminosities, [initial state][point]. At point k the leptons keep the fraction
 * (k + 1) / points of their energy. */
typedef struct {
  ktm_process_parameters header;
  ktm_electroweak couplings;
  ktm_constant energy;
  int points;
} photon_parameters;

enum { DRAW_FRACTION = KTM_FIRST_PROCESS_DRAW, DRAW_ANGLES };

struct ktm_lane_collision {
  ktm_real beam_energy, fraction, flavour;
};

KTM_KERNEL ktm_real process_sample_initial_state(ktm_kernel_model model, ktm_stream stream,
                                                 ktm_word number, ktm_lane_collision *collision,
                                                 ktm_state *state, ktm_lane_trace *trace) {
  const photon_parameters *own = (const photon_parameters *)model.parameters;
  const ktm_constant *table =
      (const ktm_constant *)(own + 1) + (ptrdiff_t)model.channel->initial_state * own->points;
  ktm_axis_point drawn = sample_axis(model.channel, lane_of(KTM_INITIAL_STATE_AXIS),
                                     draw_uniforms(stream, number, DRAW_FRACTION).u[0]);
  if (trace) *trace = (ktm_lane_trace){{drawn.cell}};
  const ktm_real point = choose_among(own->points, &drawn.x);
  collision->beam_energy = lane_constant(own->energy) / 2;
  collision->fraction = (point + 1) / (ktm_scalar)own->points;
  *state = (ktm_state){.energy = lane_constant(own->energy) * collision->fraction};
  return lane_gather(table, point) * drawn.jacobian * (ktm_scalar)own->points;
}

/* The estimate of |M|^2 is 1. */
KTM_KERNEL void process_choose_flavours(ktm_kernel_model model, ktm_real u, const ktm_state *state,
                                        ktm_lane_collision *collision, ktm_real *weight) {
  (void)model;
  collision->flavour = 1 + choose_among(KTM_FLAVOURS, &u);
  *weight *= KTM_C(KTM_FLAVOURS * KTM_PB_GEV2 / (16 * KTM_PI)) / square(state->energy);
}

KTM_KERNEL void set_pair(ktm_vec3 direction, ktm_state *state) {
  const ktm_real half = state->energy / 2;
  state->momentum[0] = vec4(half, scale3(half, direction));
  state->momentum[1] = vec4(half, scale3(-half, direction));
}

// NOLINTBEGIN(readability-non-const-parameter): the interface fixes the types
KTM_KERNEL ktm_mask process_sample_partons(ktm_kernel_model model, ktm_stream stream,
                                           ktm_word number, ktm_scalar slack,
                                           ktm_lane_collision *collision, ktm_state *state,
                                           ktm_real *weight, ktm_lane_trace *trace) {
  (void)model, (void)stream, (void)number, (void)slack, (void)weight, (void)trace;
  state->id[0] = collision->flavour;
  state->id[1] = -collision->flavour;
  set_pair(vec3(lane_of(0), lane_of(0), lane_of(1)), state);
  return lane_true();
}
// NOLINTEND(readability-non-const-parameter)

KTM_KERNEL ktm_mask process_is_resolved(ktm_kernel_model model, const ktm_state *state,
                                        ktm_real scale2) {
  (void)model, (void)state, (void)scale2;
  return lane_true();
}

KTM_KERNEL int process_nodes(int partons) {
  (void)partons;
  return 0;
}

KTM_KERNEL void process_cluster(const ktm_process_parameters *parameters, const ktm_state *state,
                                int partons, ktm_tree *tree) {
  (void)parameters, (void)state, (void)partons;
  memset(tree, 0, sizeof *tree);
}

KTM_KERNEL ktm_real process_scheme_weight(const ktm_process_parameters *parameters,
                                          const ktm_weight_tables *tables, const ktm_state *state,
                                          const ktm_tree *tree, int partons) {
  (void)parameters;
  return scheme_weight(tables, state, tree, partons);
}

#if !KTM_SINGLE
/* Isotropic. */
KTM_KERNEL ktm_real process_orient(ktm_kernel_model model, ktm_stream stream, ktm_word number,
                                   ktm_real chance, const ktm_lane_collision *collision,
                                   ktm_state *state) {
  (void)model, (void)collision;
  const ktm_uniforms random = draw_uniforms(stream, number, DRAW_ANGLES);
  const ktm_real z = 2 * random.u[0] - 1, radius = lane_sqrt(1 - square(z));
  ktm_real sine, cosine;
  lane_sincos_turns(random.u[1], &sine, &cosine);
  set_pair(vec3(radius * cosine, radius * sine, z), state);
  return 1 / chance;
}

KTM_KERNEL ktm_amplitude_result process_amplitude(const ktm_process_parameters *parameters,
                                                  const ktm_amplitude_plan *plan,
                                                  const ktm_state *state, ktm_team team) {
  return ktm_amplitude(plan, &((const photon_parameters *)parameters)->couplings, state, team);
}

KTM_KERNEL ktm_real process_chain_amplitude(const ktm_process_parameters *parameters,
                                            const ktm_amplitude_plan *plan, const ktm_state *state,
                                            ktm_real *scratch, size_t stride) {
  return ktm_chain_amplitude(plan, &((const photon_parameters *)parameters)->couplings, state,
                             scratch, stride);
}

KTM_KERNEL void process_store_beams(const ktm_lane_collision *collision, int lane,
                                    ktm_hard_event *event) {
  event->beam_energy[0] = event->beam_energy[1] = KTM_LANE(collision->beam_energy, lane);
  event->beam_fraction[0] = event->beam_fraction[1] = KTM_LANE(collision->fraction, lane);
}
#endif

#endif
