/* The way of a candidate: sample, cut, cluster, weigh, screen; then amplitude and acceptance.
 *
 * A candidate is a pure function of its stream and its number. So the screen stores no momenta: the
 * few survivors are sampled again, always in double precision, and weighed exactly. */
#ifndef KTM_KERNELS_PIPELINE_CANDIDATE_H
#define KTM_KERNELS_PIPELINE_CANDIDATE_H

#include "kernels/event/cluster.h"
#include "kernels/event/hard_event.h"
#include "kernels/pipeline/job.h"
#include "kernels/pipeline/kernel_model.h"
#include "kernels/process/beams.h"
#include "kernels/process/orientation.h"
#include "kernels/sampler/estimate.h"
#include "kernels/sampler/masses.h"
#include "kernels/weights/weights.h"

/* The Philox draws of a candidate. The chain takes one more for each gap. */
enum { KTM_DRAW_CHOICES, KTM_DRAW_BEAMS, KTM_DRAW_ORIENTATION, KTM_DRAW_CHAIN };

typedef struct {
  ktm_state state;
  ktm_tree tree;
  ktm_beams beams;
  ktm_born born;
  ktm_real approximation; /* of |M|^2 over the Born one, in units of the energy */
  ktm_real weight;        /* pb, with that in place of the amplitude */
  ktm_real scheme_weight; /* which is a factor of it */
  ktm_real enhancement;   /* which is not */
  ktm_real screen_draw, accept_draw;
  ktm_mask alive;
} ktm_candidate;

KTM_KERNEL ktm_real choose_flavour(const ktm_channel *channel, ktm_real u) {
  ktm_real flavour = lane_of(1);
  for (int f = 1; f <= KTM_FLAVOURS; f++) {
    ktm_real share = lane_constant(channel->flavour_share[f]);
    flavour = lane_select((u >= 0) & (share > 0), lane_of((ktm_scalar)f), flavour);
    u -= share;
  }
  return flavour;
}

/* Whether the state holds a wanted flavour and has the energy for its quark masses. */
KTM_KERNEL ktm_mask has_allowed_flavours(const ktm_process_parameters *process,
                                         const ktm_channel *channel, const ktm_state *state) {
  ktm_real wanted = lane_of(0), mass = lane_of(0);
  const int quark_slots = channel->pairs > 1 ? channel->partons - 1 : 1;
  for (int i = 0; i < quark_slots; i++) {
    ktm_real id = lane_max(state->id[i], lane_of(0));
    wanted += by_quark_flavour(process->wanted, id);
    mass += 2 * by_quark_flavour(process->threshold_mass, id);
  }
  return (wanted > 0) & (mass < state->energy);
}

/* Two partons have only their orientation. */
KTM_KERNEL void sample_partons(ktm_kernel_model model, ktm_stream stream, ktm_word number,
                               ktm_real flavour, ktm_candidate *candidate, ktm_lane_trace *trace) {
  ktm_state *state = &candidate->state;
  if (model.channel->partons == 2) {
    const ktm_real zero = lane_of(0), half = lane_of(KTM_C(0.5));
    state->momentum[0] = vec4(half, vec3(zero, zero, half));
    state->momentum[1] = vec4(half, vec3(zero, zero, -half));
    state->id[0] = flavour;
    state->id[1] = -flavour;
    candidate->approximation = lane_of(1);
    candidate->alive = lane_true();
    return;
  }
  const ktm_real cut = lane_constant(model.process->merging_scale2) / square(state->energy);
  ktm_chain_sample chain;
  sample_chain(model.channel, stream, number, KTM_DRAW_CHAIN, cut, flavour, state, &chain, trace);
  const ktm_real numerator = chain_numerator(model.channel, &chain, state);
  candidate->weight *= chain.weight * numerator;
  candidate->approximation =
      KTM_SINGLE ? numerator : numerator / chain_poles(model.channel->partons, &chain, state);
  candidate->alive = chain.alive;
}

/* Samples the partons, not yet turned against the beam, and cuts. `trace` may be NULL. */
KTM_KERNEL void sample_candidate(ktm_kernel_model model, ktm_stream stream, ktm_word number,
                                 ktm_candidate *candidate, ktm_lane_trace *trace) {
  const ktm_process_parameters *process = model.process;
  const int partons = model.channel->partons;
  ktm_state *state = &candidate->state;
  ktm_uniforms choices = draw_uniforms(stream, number, KTM_DRAW_CHOICES);
  candidate->screen_draw = choices.u[2];
  candidate->accept_draw = choices.u[3];
  candidate->beams = sample_beams(process, model.channel, stream, number, KTM_DRAW_BEAMS);
  if (trace) trace->cell[0] = candidate->beams.cell;
  const ktm_real energy = state->energy = candidate->beams.energy;

  ktm_real flavour = choose_flavour(model.channel, choices.u[0]);
  candidate->born = born_strengths(&process->electroweak, square(energy), flavour);
  candidate->weight = born_pb(candidate->born, square(energy)) * candidate->beams.weight /
                      lane_gather(model.channel->flavour_share, flavour);

  sample_partons(model, stream, number, flavour, candidate, trace);
  /* Single precision widens the cuts by more than its rounding; double precision applies them. */
  const ktm_scalar slack = KTM_SINGLE ? KTM_C(0.999) : 1;
  const ktm_mask alive = candidate->alive & (energy >= lane_constant(process->min_energy) * slack) &
                         has_allowed_flavours(process, model.channel, state);
  if (process->massive)
    candidate->weight *= give_masses(process->electroweak.mass, partons, alive, state);
  for (int i = 0; i < partons; i++)
    state->momentum[i] = scale4(energy, state->momentum[i]);
  candidate->alive =
      alive & is_resolved(state, partons, lane_constant(process->merging_scale2) * slack);
}

KTM_KERNEL ktm_real scale_enhancement(const ktm_process_parameters *process, const ktm_tree *tree,
                                      int partons) {
  if (!process->scale_enhanced || partons == 2) return lane_of(1);
  const ktm_real cut = lane_constant(process->merging_scale2);
  ktm_real hardest = cut, softest = tree->node[0].scale2;
  for (int i = 0; i < partons - 2; i++) {
    hardest = lane_max(hardest, tree->node[i].scale2);
    softest = lane_min(softest, tree->node[i].scale2);
  }
  return lane_exp(lane_constant(process->hardest_power) * lane_log(hardest / cut) +
                  lane_constant(process->softest_power) * lane_log(lane_max(softest, cut) / cut));
}

/* Clusters, and applies the couplings and Sudakov factors. */
KTM_KERNEL void weigh_candidate(ktm_kernel_model model, ktm_candidate *candidate) {
  const int partons = model.channel->partons;
  cluster(&candidate->state, partons, &candidate->tree);
  candidate->scheme_weight =
      scheme_weight(model.tables, &candidate->state, &candidate->tree, partons);
  candidate->weight *= candidate->scheme_weight;
  candidate->enhancement = scale_enhancement(model.process, &candidate->tree, partons);
}

typedef struct {
  ktm_real estimate, chance; /* as in ktm_survivor */
  ktm_mask passed_cut, survives;
} ktm_screened;

/* In single precision every candidate keeps this chance, so a point that rounding put on the wrong
 * side of a boundary is not lost: the result stays exact. */
#define KTM_LEAST_CHANCE KTM_C(KTM_SINGLE ? 1.0 / 16384 : 0)

/* The first acceptance step, for sampled candidates. */
KTM_KERNEL ktm_screened screen_sampled(ktm_kernel_model model, const ktm_job *job,
                                       ktm_candidate *candidate) {
  ktm_real estimate = lane_of(0);
  if (lane_any(candidate->alive)) {
    weigh_candidate(model, candidate);
    estimate = lane_keep(candidate->alive, candidate->weight * candidate->enhancement);
  }
  ktm_real chance = lane_clamp(estimate / lane_constant(job->screen_threshold),
                               lane_of(KTM_LEAST_CHANCE), lane_of(1));
  ktm_screened screened = {estimate, chance, candidate->alive, candidate->screen_draw < chance};
  return screened;
}

KTM_KERNEL ktm_screened screen_candidate(ktm_kernel_model model, const ktm_job *job,
                                         ktm_word number) {
  ktm_candidate candidate;
  sample_candidate(model, job->stream, number, &candidate, NULL);
  return screen_sampled(model, job, &candidate);
}

#endif
