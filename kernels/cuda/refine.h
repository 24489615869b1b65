/* Defines, for the process whose steps.h came before, the roulette on the leading-colour amplitude.
 */
#ifndef KTM_KERNELS_CUDA_REFINE_H
#define KTM_KERNELS_CUDA_REFINE_H

#include "kernels/cuda/slots.h"
#include "kernels/pipeline/refinement.h"

/* As a function of its own, it leaves every register to the amplitude. */
KTM_APART double sample_and_orient(ktm_kernel_model model, ktm_stream stream, uint32_t number,
                                   ktm_candidate *candidate) {
  sample_candidate(model, stream, number, candidate, NULL);
  return process_orient(model, stream, number, 1, &candidate->collision, &candidate->state);
}

KTM_KERNEL ktm_mask survives_refinement(const ktm_share *share, const ktm_job *job,
                                        ktm_survivor *survivor, double *scratch) {
  ktm_candidate candidate;
  const double factor =
      sample_and_orient(share->model, job->stream, survivor->candidate, &candidate);
  const double chain = process_chain_amplitude(share->model.parameters, share->plan,
                                               &candidate.state, scratch, KTM_WARP);
  const ktm_refined refined = refine_survivor(job, survivor->candidate, candidate.alive,
                                              survivor->estimate, survivor->chance, factor * chain);
  survivor->chance = refined.chance;
  survivor->correction = refined.correction;
  return refined.survives;
}

#define KTM_CUDA_REFINE KTM_FOR_THIS_PROCESS(ktm_cuda_, refine)

/* Jobs that leave the step out pass through it, and so keep their place in the order. */
KTM_ENTRY void KTM_BLOCKS_OF(KTM_WARP) KTM_CUDA_REFINE(ktm_pass pass) {
  const ktm_share share = share_of_block(&pass);
  const uint32_t block = blockIdx.x - share.first_block;
  double *scratch = scratch_of_block(&share) + threadIdx.x;
  for (uint32_t i = block * KTM_WARP + threadIdx.x; i < share.count; i += share.blocks * KTM_WARP) {
    const uint32_t entry = share.first + i;
    const ktm_job *job = job_of_entry(&pass, entry);
    const ktm_mask survives =
        job->refine_threshold == 0 ||
        survives_refinement(&share, job, &pass.queue.survivors[entry], scratch);
    pass.queue.marks[entry] = survives ? KTM_SURVIVED : 0;
  }
}

#endif
