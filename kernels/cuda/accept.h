/* Defines, for the process whose steps.h came before, the exact weight of each survivor and the
 * second acceptance step. */
#ifndef KTM_KERNELS_CUDA_ACCEPT_H
#define KTM_KERNELS_CUDA_ACCEPT_H

#include "kernels/cuda/slots.h"
#include "kernels/pipeline/acceptance.h"

/* As functions of their own, these two leave the candidate in local memory, and every register to
 * the step at work. Joined, they spill. */
KTM_APART void sample(ktm_kernel_model model, ktm_stream stream, uint32_t number,
                      ktm_candidate *candidate) {
  sample_candidate(model, stream, number, candidate, NULL);
}

KTM_APART void weigh(ktm_kernel_model model, ktm_stream stream, const ktm_survivor *survivor,
                     ktm_candidate *candidate) {
  weigh_survivor(model, stream, survivor->candidate, survivor->chance, candidate);
}

KTM_KERNEL void accept_entry(const ktm_pass *pass, const ktm_share *share, uint32_t entry,
                             double *scratch) {
  const ktm_job *job = job_of_entry(pass, entry);
  const ktm_survivor *survivor = &pass->queue.survivors[entry];
  ktm_candidate candidate;
  sample(share->model, job->stream, survivor->candidate, &candidate);
  weigh(share->model, job->stream, survivor, &candidate);
  const ktm_amplitude_result amplitude =
      process_amplitude(share->model.parameters, share->plan, &candidate.state, scratch, KTM_WARP);
  const ktm_verdict verdict =
      judge_survivor(&candidate, amplitude.squared * amplitude.chain_share, job->accept_threshold);
  pass->weights[entry] = verdict.weight;
  pass->queue.marks[entry] = verdict.accepted ? KTM_ACCEPTED : 0;
  if (verdict.accepted)
    store_event(share->model, &candidate, &verdict, 0, survivor, &pass->events[entry]);
}

#define KTM_CUDA_ACCEPT KTM_FOR_THIS_PROCESS(ktm_cuda_, accept)

KTM_ENTRY void KTM_BLOCKS_OF(KTM_WARP) KTM_CUDA_ACCEPT(ktm_pass pass) {
  const ktm_share share = share_of_block(&pass);
  const uint32_t block = blockIdx.x - share.first_block;
  double *scratch = scratch_of_block(&share) + threadIdx.x;
  for (uint32_t i = block * KTM_WARP + threadIdx.x; i < share.count; i += share.blocks * KTM_WARP)
    accept_entry(&pass, &share, share.first + i, scratch);
}

#endif
