/* The second half of a candidate's way, in double precision: around the exact amplitude. */
#ifndef KTM_KERNELS_PIPELINE_ACCEPTANCE_H
#define KTM_KERNELS_PIPELINE_ACCEPTANCE_H

#include "kernels/event/event_state.h"
#include "kernels/pipeline/candidate.h"

/* Weighs a survivor of the screen that was sampled again, and orients it. Its weight
 * then lacks only the factor squared * chain_share of its amplitude. */
KTM_KERNEL void weigh_survivor(ktm_kernel_model model, ktm_stream stream, ktm_word number,
                               ktm_real chance, ktm_candidate *candidate) {
  weigh_candidate(model, candidate);
  candidate->weight *=
      process_orient(model, stream, number, chance, &candidate->collision, &candidate->state);
}

typedef struct {
  ktm_real weight;       /* exact, for the sums */
  ktm_real event_weight; /* after the last roulette */
  ktm_mask accepted;
} ktm_verdict;

KTM_KERNEL ktm_verdict judge_survivor(const ktm_candidate *candidate, ktm_real amplitude,
                                      double accept_threshold) {
  KTM_ASSERT(accept_threshold >= 0);
  ktm_real weight = lane_keep(candidate->alive, candidate->weight * amplitude);
  ktm_real threshold = accept_threshold / candidate->enhancement;
  ktm_verdict verdict = {weight, lane_max(weight, threshold),
                         candidate->alive & (weight > candidate->accept_draw * threshold)};
  return verdict;
}

KTM_KERNEL void store_event(ktm_kernel_model model, const ktm_candidate *candidate,
                            const ktm_verdict *verdict, int lane, const ktm_survivor *survivor,
                            ktm_hard_event *event) {
  const int partons = model.channel->partons;
  event->weight = KTM_LANE(verdict->event_weight, lane);
  event->scheme_weight = KTM_LANE(candidate->scheme_weight, lane);
  event->enhancement = KTM_LANE(candidate->enhancement, lane);
  event->pass_chance = KTM_LANE(candidate->pass_chance, lane);
  event->estimate = survivor->estimate;
  event->correction = survivor->correction;
  event->energy = KTM_LANE(candidate->state.energy, lane);
  process_store_beams(&candidate->collision, lane, event);
  event->candidate = survivor->candidate;
  event->partons = partons;
  for (int i = 0; i < partons; i++) {
    const ktm_vec4 *p = &candidate->state.momentum[i];
    ktm_momentum momentum = {KTM_LANE(p->e, lane), KTM_LANE(p->p.x, lane), KTM_LANE(p->p.y, lane),
                             KTM_LANE(p->p.z, lane)};
    event->momentum[i] = momentum;
    event->id[i] = (int8_t)KTM_LANE(candidate->state.id[i], lane);
  }
  store_nodes(&candidate->tree, process_nodes(partons), lane,
              sqrt(model.parameters->merging_scale2.value), event->node);
}

#endif
