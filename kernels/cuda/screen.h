/* Defines the screen of the process whose steps.h came before, in one precision. */
#ifndef KTM_KERNELS_CUDA_SCREEN_H
#define KTM_KERNELS_CUDA_SCREEN_H

#include "kernels/cuda/slots.h"
#include "kernels/pipeline/candidate.h"

KTM_KERNEL void screen_slot(const ktm_pass *pass, uint32_t slot) {
  const ktm_tiled_job *tiled = job_of_slot(pass, slot);
  const uint32_t number = (uint32_t)((pass->first_tile - tiled->first_tile) * KTM_TILE + slot);
  uint8_t mark = 0;
  if (number < tiled->job.candidates) {
    const ktm_screened screened = screen_candidate(pass->model, &tiled->job, number);
    if (screened.passed_cut) mark |= KTM_PASSED_CUT;
    if (screened.survives) {
      const ktm_survivor survivor = {screened.estimate, screened.chance, 1, number};
      pass->slots.survivors[slot] = survivor;
      mark |= KTM_SURVIVED;
    }
  }
  pass->slots.marks[slot] = mark;
}

#if KTM_SINGLE
#define KTM_CUDA_SCREEN KTM_FOR_THIS_PROCESS(ktm_cuda_, screen_single)
#else
#define KTM_CUDA_SCREEN KTM_FOR_THIS_PROCESS(ktm_cuda_, screen_double)
#endif

KTM_ENTRY void KTM_BLOCKS_OF(KTM_TILE) KTM_CUDA_SCREEN(ktm_pass pass) {
  screen_slot(&pass, thread_number());
}

#endif
