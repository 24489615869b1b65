/* The loops over the survivors of the screen. */
#ifndef KTM_KERNELS_CPU_SURVIVOR_LOOPS_H
#define KTM_KERNELS_CPU_SURVIVOR_LOOPS_H

#include "kernels/cpu/amplitude_loop.h"
#include "kernels/pipeline/acceptance.h"
#include "kernels/pipeline/refinement.h"

/* Lanes past the end repeat the last survivor. Returns the lanes in use. */
KTM_KERNEL int load_survivors(const ktm_survivor *survivors, uint32_t left, ktm_word *number,
                              ktm_real *chance) {
  const int used = left < KTM_LANES ? (int)left : KTM_LANES;
  *number = lane_word(0);
  *chance = lane_of(1);
  for (int lane = 0; lane < KTM_LANES; lane++) {
    const ktm_survivor *survivor = &survivors[lane < used ? lane : used - 1];
    KTM_LANE(*number, lane) = survivor->candidate;
    KTM_LANE(*chance, lane) = survivor->chance;
  }
  return used;
}

static uint32_t refine_loop(ktm_kernel_model model, const ktm_amplitude_plan *chain_plan,
                            const ktm_job *job, ktm_survivor *survivors, uint32_t count,
                            void *scratch, ktm_job_sums *sums) {
  KTM_ASSERT((uintptr_t)scratch % KTM_LANE_ALIGNMENT == 0);
  uint32_t kept = 0;
  for (uint32_t done = 0; done < count; done += KTM_LANES) {
    ktm_word number;
    ktm_real chance, estimate = lane_of(0);
    const int used = load_survivors(survivors + done, count - done, &number, &chance);
    for (int lane = 0; lane < used; lane++)
      KTM_LANE(estimate, lane) = survivors[done + lane].estimate;
    ktm_candidate candidate;
    sample_candidate(model, job->stream, number, &candidate, NULL);
    const ktm_real factor = process_orient(model, job->stream, number, lane_of(1),
                                           &candidate.collision, &candidate.state);
    const ktm_real chain =
        process_chain_amplitude(model.parameters, chain_plan, &candidate.state, scratch, 1);
    const ktm_refined refined =
        refine_survivor(job, number, candidate.alive, estimate, chance, factor * chain);
    for (int lane = 0; lane < used; lane++) {
      survivors[kept] =
          (ktm_survivor){KTM_LANE(estimate, lane), KTM_LANE(refined.chance, lane),
                         KTM_LANE(refined.correction, lane), (uint32_t)KTM_LANE(number, lane)};
      kept += KTM_LANE(refined.survives, lane) != 0;
    }
  }
  sums->dropped += count - kept;
  return kept;
}

static uint32_t accept_loop(ktm_kernel_model model, const ktm_amplitude_plan *plan,
                            const ktm_job *job, const ktm_survivor *survivors, uint32_t count,
                            void *scratch, ktm_hard_event *events, ktm_job_sums *sums) {
  KTM_ASSERT((uintptr_t)scratch % KTM_LANE_ALIGNMENT == 0);
  uint32_t accepted = 0;
  for (uint32_t done = 0; done < count; done += KTM_LANES) {
    ktm_word number;
    ktm_real chance;
    const int used = load_survivors(survivors + done, count - done, &number, &chance);
    ktm_candidate candidate;
    sample_candidate(model, job->stream, number, &candidate, NULL);
    weigh_survivor(model, job->stream, number, chance, &candidate);
    ktm_amplitude_result amplitude =
        amplitude_of(model.parameters, plan, &candidate.state, scratch);
    ktm_verdict verdict = judge_survivor(&candidate, amplitude.squared * amplitude.chain_share,
                                         job->accept_threshold);
    for (int lane = 0; lane < used; lane++) {
      sums->weight += KTM_LANE(verdict.weight, lane);
      sums->weight2 += KTM_LANE(verdict.weight, lane) * KTM_LANE(verdict.weight, lane);
      if (KTM_LANE(verdict.accepted, lane))
        store_event(model, &candidate, &verdict, lane, survivors + done + lane,
                    events + accepted++);
    }
  }
  sums->accepted += accepted;
  return accepted;
}

static void trace_loop(ktm_kernel_model model, ktm_stream stream, const ktm_survivor *survivors,
                       uint32_t count, ktm_trace *traces) {
  const int cells = model.channel->trace_cells;
  KTM_ASSERT(cells <= KTM_TRACE_CELLS);
  for (uint32_t done = 0; done < count; done += KTM_LANES) {
    ktm_word number;
    ktm_real chance;
    const int used = load_survivors(survivors + done, count - done, &number, &chance);
    ktm_candidate candidate;
    ktm_lane_trace trace;
    sample_candidate(model, stream, number, &candidate, &trace);
    for (int lane = 0; lane < used; lane++)
      for (int i = 0; i < cells; i++)
        traces[done + lane].cell[i] = (uint16_t)KTM_LANE(trace.cell[i], lane);
  }
}

#endif
