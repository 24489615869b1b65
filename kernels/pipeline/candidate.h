/* The way of a candidate: sample, cut, cluster, weigh, screen; then amplitude and acceptance.
 *
 * A candidate is a pure function of its stream and its number. So the screen stores no momenta: the
 * few survivors are sampled again, always in double precision, and weighed exactly. */
#ifndef KTM_KERNELS_PIPELINE_CANDIDATE_H
#define KTM_KERNELS_PIPELINE_CANDIDATE_H

#include "kernels/math/random.h"
#include "kernels/pipeline/job.h"
#include "kernels/pipeline/pass_chance.h"
#include "kernels/process/steps.h"

#ifndef KTM_PROCESS
#error "include the steps.h of one process first"
#endif

typedef struct {
  ktm_state state;
  ktm_tree tree;
  ktm_lane_collision collision;
  ktm_real weight;        /* pb, with an estimate in place of the amplitude */
  ktm_real scheme_weight; /* which is a factor of it */
  ktm_real enhancement;   /* which is not */
  ktm_real pass_chance;   /* as in ktm_hard_event */
  ktm_real screen_draw, accept_draw;
  ktm_mask alive;
} ktm_candidate;

/* Samples the partons, not yet oriented, and cuts. `trace` may be NULL. */
KTM_KERNEL void sample_candidate(ktm_kernel_model model, ktm_stream stream, ktm_word number,
                                 ktm_candidate *candidate, ktm_lane_trace *trace) {
  KTM_ASSERT(model.channel->partons <= KTM_MAX_PARTONS &&
             process_nodes(model.channel->partons) >= 0);
  KTM_ASSERT(model.parameters->merging_scale2.value > 0);
  ktm_lane_collision *collision = &candidate->collision;
  ktm_state *state = &candidate->state;
  const ktm_uniforms choices = draw_uniforms(stream, number, KTM_DRAW_CHOICES);
  candidate->screen_draw = choices.u[2];
  candidate->accept_draw = choices.u[3];
  ktm_real weight = process_sample_initial_state(model, stream, number, collision, state, trace);
  process_choose_flavours(model, choices.u[0], state, collision, &weight);
  /* Single precision widens the cuts by more than its rounding; double precision applies them. */
  const ktm_scalar slack = KTM_SINGLE ? KTM_C(0.999) : 1;
  const ktm_mask alive =
      process_sample_partons(model, stream, number, slack, collision, state, &weight, trace);
  candidate->weight = weight;
  candidate->alive =
      alive &
      process_is_resolved(model, state, lane_constant(model.parameters->merging_scale2) * slack);
}

KTM_KERNEL ktm_real scale_enhancement(const ktm_process_parameters *parameters,
                                      const ktm_tree *tree, int nodes) {
  if (!parameters->scale_enhanced || nodes == 0) return lane_of(1);
  const ktm_real cut = lane_constant(parameters->merging_scale2);
  ktm_real hardest = cut, softest = tree->node[0].scale2;
  for (int i = 0; i < nodes; i++) {
    hardest = lane_max(hardest, tree->node[i].scale2);
    softest = lane_min(softest, tree->node[i].scale2);
  }
  return lane_exp(lane_constant(parameters->hardest_power) * lane_log(hardest / cut) +
                  lane_constant(parameters->softest_power) *
                      lane_log(lane_max(softest, cut) / cut));
}

KTM_KERNEL void steer_candidate(const ktm_channel *channel, ktm_candidate *candidate) {
  candidate->pass_chance = lane_of(1);
  if (!channel->steering.steers) return;
  ktm_real features[KTM_FEATURES];
  features_of(&candidate->state, &candidate->tree, channel->partons,
              process_nodes(channel->partons), features);
  candidate->pass_chance = chance_of_log_odds(pass_log_odds(&channel->steering.model, features));
  candidate->enhancement *= steered_rates(&channel->steering.policy, candidate->pass_chance).states;
}

/* Clusters, and applies the couplings and Sudakov factors. */
KTM_KERNEL void weigh_candidate(ktm_kernel_model model, ktm_candidate *candidate) {
  const int partons = model.channel->partons;
  process_cluster(model.parameters, &candidate->state, partons, &candidate->tree);
  candidate->scheme_weight = process_scheme_weight(model.parameters, model.tables,
                                                   &candidate->state, &candidate->tree, partons);
  candidate->weight *= candidate->scheme_weight;
  candidate->enhancement =
      scale_enhancement(model.parameters, &candidate->tree, process_nodes(partons));
  steer_candidate(model.channel, candidate);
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
  KTM_ASSERT(job->screen_threshold.value > 0);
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
