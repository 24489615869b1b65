/* The roulette between the screen and the exact amplitude, on the chain's leading-colour amplitude.
 * It only lowers a survivor's chance, so it needs neither the tree nor the scheme's weight again.
 */
#ifndef KTM_KERNELS_PIPELINE_REFINEMENT_H
#define KTM_KERNELS_PIPELINE_REFINEMENT_H

#include "kernels/pipeline/candidate.h"

/* The last Philox draw, which no process reaches. */
#define KTM_DRAW_REFINEMENT UINT32_MAX

/* This much of the estimate stays in the refined weight, so that no chance is tiny. */
#define KTM_LEAST_CORRECTION KTM_C(0.02)

typedef struct {
  ktm_real correction, chance; /* as in ktm_survivor */
  ktm_mask survives;
} ktm_refined;

/* `alive` is the verdict of double precision on the cut. `ratio` is the chain's amplitude times the
 * factor of process_orient for a chance of 1. */
KTM_KERNEL ktm_refined refine_survivor(const ktm_job *job, ktm_word number, ktm_mask alive,
                                       ktm_real estimate, ktm_real chance, ktm_real ratio) {
  KTM_ASSERT(job->refine_threshold > 0);
  const ktm_real correction = lane_keep(alive, ratio) + KTM_LEAST_CORRECTION;
  const ktm_real share = estimate * correction / (chance * job->refine_threshold);
  /* What a screen in single precision took for cut has no estimate, and goes on. So does a NaN,
   * which must reach the sums to be reported. */
  const ktm_real own_chance = lane_select((share > 0) & (share < 1), share, lane_of(1));
  const ktm_real draw = draw_uniforms(job->stream, number, KTM_DRAW_REFINEMENT).u[0];
  const ktm_refined refined = {correction, chance * own_chance, alive & (draw < own_chance)};
  return refined;
}

#endif
