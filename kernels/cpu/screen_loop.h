/* The loop over all candidates. */
#ifndef KTM_KERNELS_CPU_SCREEN_LOOP_H
#define KTM_KERNELS_CPU_SCREEN_LOOP_H

#include "kernels/cpu/loops.h"
#include "kernels/cpu/numbering.h"
#include "kernels/pipeline/candidate.h"

/* Candidates that passed the cut wait here until they fill the lanes for clustering. */
typedef struct {
  ktm_candidate lanes;
  uint32_t number[KTM_LANES];
  int count;
} waiting_room;

/* Copies what screen_sampled reads. */
KTM_KERNEL void admit(waiting_room *room, const ktm_candidate *from, int lane, int partons,
                      uint32_t number) {
  ktm_candidate *to = &room->lanes;
  const int place = room->count++;
  room->number[place] = number;
  KTM_LANE(to->alive, place) = KTM_LANE(from->alive, lane);
  KTM_LANE(to->weight, place) = KTM_LANE(from->weight, lane);
  KTM_LANE(to->screen_draw, place) = KTM_LANE(from->screen_draw, lane);
  KTM_LANE(to->state.energy, place) = KTM_LANE(from->state.energy, lane);
  if (!KTM_LANE(from->alive, lane)) return;
  for (int i = 0; i < partons; i++) {
    const ktm_vec4 *p = &from->state.momentum[i];
    ktm_vec4 *copy = &to->state.momentum[i];
    KTM_LANE(copy->e, place) = KTM_LANE(p->e, lane);
    KTM_LANE(copy->p.x, place) = KTM_LANE(p->p.x, lane);
    KTM_LANE(copy->p.y, place) = KTM_LANE(p->p.y, lane);
    KTM_LANE(copy->p.z, place) = KTM_LANE(p->p.z, lane);
    KTM_LANE(to->state.id[i], place) = KTM_LANE(from->state.id[i], lane);
  }
}

/* Screens those that wait. Returns the number of survivors. */
static __attribute__((noinline)) uint32_t empty_room(ktm_kernel_model model, const ktm_job *job,
                                                     waiting_room *room, ktm_survivor *survivors,
                                                     ktm_job_sums *sums) {
  const ktm_screened screened = screen_sampled(model, job, &room->lanes);
  uint32_t kept = 0;
  /* Every lane is written and only survivors advance, since a branch here is unpredictable. */
  for (int lane = 0; lane < room->count; lane++) {
    survivors[kept] = (ktm_survivor){KTM_LANE(screened.estimate, lane),
                                     KTM_LANE(screened.chance, lane), 1, room->number[lane]};
    kept += KTM_LANE(screened.survives, lane) != 0;
    sums->passed_cut += KTM_LANE(screened.passed_cut, lane) != 0;
  }
  room->count = 0;
  room->lanes.alive = lane_not(lane_true());
  sums->survivors += kept;
  return kept;
}

static uint32_t screen_loop(ktm_kernel_model model, const ktm_job *job, uint32_t first,
                            uint32_t count, ktm_survivor *survivors, ktm_job_sums *sums) {
  waiting_room room = {0};
  ktm_candidate candidate = {0};
  uint32_t kept = 0;
  for (uint32_t done = 0; done < count; done += KTM_LANES) {
    sample_candidate(model, job->stream, numbers_from(first + done), &candidate, NULL);
    const ktm_mask goes_on = candidate.alive | (candidate.screen_draw < KTM_LEAST_CHANCE);
    unsigned lanes = 0;
    for (uint32_t lane = 0; lane < KTM_LANES; lane++)
      lanes |= (unsigned)((KTM_LANE(goes_on, lane) != 0) & (done + lane < count)) << lane;
    for (; lanes; lanes &= lanes - 1) {
      const int lane = __builtin_ctz(lanes);
      admit(&room, &candidate, lane, model.channel->partons, first + done + (uint32_t)lane);
      if (room.count == KTM_LANES) kept += empty_room(model, job, &room, survivors + kept, sums);
    }
  }
  return kept + empty_room(model, job, &room, survivors + kept, sums);
}

#endif
