/* The loop of screen_double.c and screen_single.c. */
#ifndef KTM_KERNELS_CPU_SCREEN_LOOP_H
#define KTM_KERNELS_CPU_SCREEN_LOOP_H

#include "kernels/candidate.h"
#include "kernels/cpu/pipeline.h"

KTM_KERNEL uint32_t screen_loop(ktm_kernel_model model, const ktm_job *job, uint32_t first,
                                uint32_t count, ktm_survivor *survivors, ktm_job_sums *sums) {
  ktm_word number = lane_word(first);
  for (int lane = 0; lane < KTM_LANES; lane++)
    KTM_LANE(number, lane) += (uint32_t)lane;
  uint32_t kept = 0, passed_cut = 0;
  for (uint32_t done = 0; done < count; done += KTM_LANES, number += KTM_LANES) {
    ktm_screened screened = screen_candidate(model, job, number);
    /* Every lane is written and only survivors advance, since a branch here is unpredictable. */
    for (uint32_t lane = 0; lane < KTM_LANES && done + lane < count; lane++) {
      survivors[kept] = (ktm_survivor){KTM_LANE(screened.estimate, lane),
                                       KTM_LANE(screened.chance, lane), first + done + lane};
      kept += KTM_LANE(screened.survives, lane) != 0;
      passed_cut += KTM_LANE(screened.passed_cut, lane) != 0;
    }
  }
  sums->passed_cut += passed_cut;
  sums->survivors += kept;
  return kept;
}

#endif
