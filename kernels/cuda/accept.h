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

KTM_KERNEL void accept_slot(const ktm_pass *pass, uint32_t slot, double *scratch) {
  const ktm_job *job = &job_of_slot(pass, slot)->job;
  const ktm_survivor *survivor = &pass->memory.survivors[slot];
  ktm_candidate candidate;
  sample(pass->model, job->stream, survivor->candidate, &candidate);
  weigh(pass->model, job->stream, survivor, &candidate);
  const ktm_amplitude_result amplitude =
      process_amplitude(pass->model.parameters, pass->plan, &candidate.state, scratch, KTM_WARP);
  const ktm_verdict verdict =
      judge_survivor(&candidate, amplitude.squared * amplitude.chain_share, job->accept_threshold);
  pass->memory.weights[slot] = verdict.weight;
  pass->memory.marks[slot] |= verdict.accepted ? KTM_WEIGHED | KTM_ACCEPTED : KTM_WEIGHED;
  if (verdict.accepted)
    store_event(pass->model, &candidate, &verdict, 0, survivor, &pass->memory.events[slot]);
}

#define KTM_CUDA_ACCEPT KTM_FOR_THIS_PROCESS(ktm_cuda_, accept)

KTM_ENTRY void KTM_BLOCKS_OF(KTM_WARP) KTM_CUDA_ACCEPT(ktm_pass pass) {
  double *scratch =
      pass.memory.scratch + blockIdx.x * pass.plan->scratch_reals * KTM_WARP + threadIdx.x;
  for (uint32_t i = thread_number(); i < *pass.memory.list_size; i += thread_count())
    accept_slot(&pass, pass.memory.list[i], scratch);
}

#endif
