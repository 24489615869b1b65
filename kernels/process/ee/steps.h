/* e+e- -> photon or Z -> partons, clustered with the Durham measure. kernels/process/steps.h says
 * what each step does. */
#ifndef KTM_KERNELS_PROCESS_EE_STEPS_H
#define KTM_KERNELS_PROCESS_EE_STEPS_H

#include "kernels/event/cluster.h"
#include "kernels/process/ee/beams.h"
#include "kernels/process/ee/orientation.h"
#include "kernels/process/steps.h"
#include "kernels/sampler/chain.h"
#include "kernels/sampler/estimate.h"
#include "kernels/sampler/masses.h"
#include "kernels/weights/weights.h"

#if !KTM_SINGLE
#include "kernels/process/amplitude/leading_colour.h"
#endif

#define KTM_PROCESS ee

/* The chain takes one for each parton after the second. */
enum { KTM_DRAW_BEAMS = KTM_FIRST_PROCESS_DRAW, KTM_DRAW_ORIENTATION, KTM_DRAW_CHAIN };

struct ktm_lane_collision {
  ktm_beams beams;
  ktm_real flavour; /* of the quark at the boson */
  ktm_born born;
  ktm_real approximation; /* of |M|^2 over the Born one, in units of the energy */
};

KTM_KERNEL ktm_real process_sample_initial_state(ktm_kernel_model model, ktm_stream stream,
                                                 ktm_word number, ktm_lane_collision *collision,
                                                 ktm_state *state, ktm_lane_trace *trace) {
  collision->beams =
      sample_beams(ee_parameters(model.parameters), model.channel, stream, number, KTM_DRAW_BEAMS);
  if (trace) trace->cell[0] = collision->beams.cell;
  state->energy = collision->beams.energy;
  return collision->beams.weight;
}

KTM_KERNEL void process_choose_flavours(ktm_kernel_model model, ktm_real u, const ktm_state *state,
                                        ktm_lane_collision *collision, ktm_real *weight) {
  KTM_ASSERT(model.channel->pairs >= 1 && model.channel->pairs <= KTM_MAX_PAIRS);
  const ktm_ee_parameters *ee = ee_parameters(model.parameters);
  const ktm_constant *shares = ee->flavour_share[model.channel->pairs];
  ktm_real flavour = lane_of(1);
  for (int f = 1; f <= KTM_FLAVOURS; f++) {
    ktm_real share = lane_constant(shares[f]);
    flavour = lane_select((u >= 0) & (share > 0), lane_of((ktm_scalar)f), flavour);
    u -= share;
  }
  const ktm_real s = square(state->energy);
  collision->flavour = flavour;
  collision->born = born_strengths(&ee->electroweak, s, flavour);
  *weight = born_pb(collision->born, s) * *weight / lane_gather(shares, flavour);
}

/* Whether the state holds a wanted flavour and has the energy for its quark masses. */
KTM_KERNEL ktm_mask has_allowed_flavours(const ktm_ee_parameters *ee, const ktm_channel *channel,
                                         const ktm_state *state) {
  ktm_real wanted = lane_of(0), mass = lane_of(0);
  const int quark_slots = channel->pairs > 1 ? channel->partons - 1 : 1;
  for (int i = 0; i < quark_slots; i++) {
    ktm_real id = lane_max(state->id[i], lane_of(0));
    wanted += by_quark_flavour(ee->wanted, id);
    mass += 2 * by_quark_flavour(ee->threshold_mass, id);
  }
  return (wanted > 0) & (mass < state->energy);
}

/* In units of the energy. Two partons have only their orientation. */
KTM_KERNEL ktm_mask sample_massless_partons(ktm_kernel_model model, ktm_stream stream,
                                            ktm_word number, ktm_lane_collision *collision,
                                            ktm_state *state, ktm_real *weight,
                                            ktm_lane_trace *trace) {
  if (model.channel->partons == 2) {
    const ktm_real zero = lane_of(0), half = lane_of(KTM_C(0.5));
    state->momentum[0] = vec4(half, vec3(zero, zero, half));
    state->momentum[1] = vec4(half, vec3(zero, zero, -half));
    state->id[0] = collision->flavour;
    state->id[1] = -collision->flavour;
    collision->approximation = lane_of(1);
    return lane_true();
  }
  const ktm_ee_parameters *ee = ee_parameters(model.parameters);
  const ktm_chain_limits limits =
      chain_limits(lane_constant(model.parameters->merging_scale2),
                   ee->massive ? ee->electroweak.mass : NULL, state->energy);
  ktm_chain_sample chain;
  sample_chain(model.channel, stream, number, KTM_DRAW_CHAIN, &limits, collision->flavour, state,
               &chain, trace);
  const ktm_real numerator = chain_numerator(model.channel, &chain, state);
  *weight *= chain.weight * numerator;
  collision->approximation =
      KTM_SINGLE ? numerator : numerator / chain_poles(model.channel->partons, &chain, state);
  return chain.alive;
}

KTM_KERNEL ktm_mask process_sample_partons(ktm_kernel_model model, ktm_stream stream,
                                           ktm_word number, ktm_scalar slack,
                                           ktm_lane_collision *collision, ktm_state *state,
                                           ktm_real *weight, ktm_lane_trace *trace) {
  const ktm_ee_parameters *ee = ee_parameters(model.parameters);
  const int partons = model.channel->partons;
  const ktm_real energy = state->energy;
  const ktm_mask sampled =
      sample_massless_partons(model, stream, number, collision, state, weight, trace);
  const ktm_mask alive = sampled & (energy >= lane_constant(ee->min_energy) * slack) &
                         has_allowed_flavours(ee, model.channel, state);
  if (ee->massive) *weight *= give_masses(ee->electroweak.mass, partons, alive, state);
  for (int i = 0; i < partons; i++)
    state->momentum[i] = scale4(energy, state->momentum[i]);
  return alive;
}

KTM_KERNEL ktm_mask process_is_resolved(ktm_kernel_model model, const ktm_state *state,
                                        ktm_real scale2) {
  return is_resolved(state, model.channel->partons, scale2);
}

KTM_KERNEL int process_nodes(int partons) {
  return partons - 2;
}

KTM_KERNEL void process_cluster(const ktm_process_parameters *parameters, const ktm_state *state,
                                int partons, ktm_tree *tree) {
  (void)parameters;
  cluster(state, partons, tree);
}

KTM_KERNEL ktm_real process_scheme_weight(const ktm_process_parameters *parameters,
                                          const ktm_weight_tables *tables, const ktm_state *state,
                                          const ktm_tree *tree, int partons) {
  (void)parameters;
  return scheme_weight(tables, state, tree, partons);
}

#if !KTM_SINGLE
KTM_KERNEL ktm_real process_orient(ktm_kernel_model model, ktm_stream stream, ktm_word number,
                                   ktm_real chance, const ktm_lane_collision *collision,
                                   ktm_state *state) {
  const int partons = model.channel->partons;
  const int born_is_exact = partons <= 3 && !ee_parameters(model.parameters)->massive;
  ktm_real density = orient(collision->born, lane_of(born_is_exact ? 0 : KTM_C(0.15)),
                            draw_uniforms(stream, number, KTM_DRAW_ORIENTATION), partons, state);
  ktm_real factor = 1 / (mean_born(collision->born) * collision->approximation * density * chance);
  for (int i = 2; i < partons; i++)
    factor *= square(state->energy);
  return factor;
}

KTM_KERNEL ktm_amplitude_result process_amplitude(const ktm_process_parameters *parameters,
                                                  const ktm_amplitude_plan *plan,
                                                  const ktm_state *state, ktm_team team) {
  return ktm_amplitude(plan, &ee_parameters(parameters)->electroweak, state, team);
}

KTM_KERNEL ktm_real process_chain_amplitude(const ktm_process_parameters *parameters,
                                            const ktm_amplitude_plan *plan, const ktm_state *state,
                                            ktm_real *scratch, size_t stride) {
  return ktm_chain_amplitude(plan, &ee_parameters(parameters)->electroweak, state, scratch, stride);
}

KTM_KERNEL void process_store_beams(const ktm_lane_collision *collision, int lane,
                                    ktm_hard_event *event) {
  for (int beam = 0; beam < 2; beam++) {
    event->beam_energy[beam] = KTM_LANE(collision->beams.beam_energy[beam], lane);
    event->beam_fraction[beam] = KTM_LANE(collision->beams.fraction[beam], lane);
  }
}
#endif

#endif
