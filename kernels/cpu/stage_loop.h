/* The stages of the screen one at a time, for timing them. */
#ifndef KTM_KERNELS_CPU_STAGE_LOOP_H
#define KTM_KERNELS_CPU_STAGE_LOOP_H

#include "kernels/cpu/loops.h"
#include "kernels/cpu/numbering.h"
#include "kernels/pipeline/candidate.h"

/* The later stages go round this many vectors of states. They take the same time for any state. */
enum { POOL = 8 };

/* The compiler must assume that all of the candidate is read. */
KTM_KERNEL void use(const ktm_candidate *candidate) {
  __asm__ volatile("" : : "r"(candidate) : "memory");
}

static uint32_t stage_loop(ktm_kernel_model model, ktm_stream stream, ktm_stage stage,
                           uint32_t count) {
  const int partons = model.channel->partons;
  ktm_candidate pool[POOL] = {0};
  uint32_t done = 0, filled = 0;
  for (; done < count && filled < POOL; done += KTM_LANES) {
    sample_candidate(model, stream, numbers_from(done), &pool[filled], NULL);
    use(&pool[filled]);
    filled += stage != KTM_STAGE_SAMPLING && lane_any(pool[filled].alive);
  }
  if (stage == KTM_STAGE_SAMPLING) return done;
  for (done = 0; filled > 0 && done < count;)
    for (ktm_candidate *next = pool; next < pool + filled; next++, done += KTM_LANES) {
      if (stage == KTM_STAGE_CLUSTERING || done < filled * KTM_LANES)
        process_cluster(model.parameters, &next->state, partons, &next->tree);
      if (stage == KTM_STAGE_WEIGHTS)
        next->scheme_weight = process_scheme_weight(model.parameters, model.tables, &next->state,
                                                    &next->tree, partons);
      use(next);
    }
  return done;
}

#endif
