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

KTM_KERNEL void prepare_entry(const ktm_pass *pass, const ktm_share *share, uint32_t entry,
                              ktm_candidate *candidate) {
  const ktm_job *job = job_of_entry(pass, entry);
  const ktm_survivor *survivor = &pass->queue.survivors[entry];
  sample(share->model, job->stream, survivor->candidate, candidate);
  weigh(share->model, job->stream, survivor, candidate);
}

KTM_KERNEL double amplitude_of(const ktm_share *share, const ktm_candidate *candidate,
                               ktm_team team) {
  const ktm_amplitude_result amplitude =
      process_amplitude(share->model.parameters, share->plan, &candidate->state, team);
  return amplitude.squared * amplitude.chain_share;
}

KTM_KERNEL void judge_entry(const ktm_pass *pass, const ktm_share *share, uint32_t entry,
                            const ktm_candidate *candidate, double amplitude) {
  const ktm_verdict verdict =
      judge_survivor(candidate, amplitude, job_of_entry(pass, entry)->accept_threshold);
  pass->weights[entry] = verdict.weight;
  pass->queue.marks[entry] = verdict.accepted ? KTM_ACCEPTED : 0;
  if (verdict.accepted)
    store_event(share->model, candidate, &verdict, 0, &pass->queue.survivors[entry],
                &pass->events[entry]);
}

#if KTM_TEAMS
#define KTM_CUDA_ACCEPT KTM_FOR_THIS_PROCESS(ktm_cuda_, accept_in_teams)

/* The blocks take the entries in turn. Each thread samples one of its block's, and leads the team
 * through that amplitude when its turn comes. */
KTM_ENTRY void KTM_BLOCKS_OF(KTM_LARGEST_TEAM) KTM_CUDA_ACCEPT(ktm_pass pass) {
  const ktm_share share = share_of_block(&pass);
  for (uint32_t first = blockIdx.x - share.first_block; first < share.count;
       first += share.blocks * blockDim.x) {
    const uint32_t own = first + threadIdx.x * share.blocks;
    ktm_candidate candidate;
    if (own < share.count) prepare_entry(&pass, &share, share.first + own, &candidate);
    double amplitude = 0;
    for (uint32_t leader = 0; leader < blockDim.x && first + leader * share.blocks < share.count;
         leader++) {
      const ktm_team team = team_of_block(share.plan, scratch_of_block(&share), leader);
      const double result = amplitude_of(&share, &candidate, team);
      if (threadIdx.x == leader) amplitude = result;
    }
    if (own < share.count) judge_entry(&pass, &share, share.first + own, &candidate, amplitude);
  }
}
#else
#define KTM_CUDA_ACCEPT KTM_FOR_THIS_PROCESS(ktm_cuda_, accept)

KTM_ENTRY void KTM_BLOCKS_OF(KTM_WARP) KTM_CUDA_ACCEPT(ktm_pass pass) {
  const ktm_share share = share_of_block(&pass);
  const uint32_t block = blockIdx.x - share.first_block;
  const ktm_team alone = team_of_one(scratch_of_block(&share) + threadIdx.x, KTM_WARP);
  for (uint32_t i = block * KTM_WARP + threadIdx.x; i < share.count; i += share.blocks * KTM_WARP) {
    ktm_candidate candidate;
    prepare_entry(&pass, &share, share.first + i, &candidate);
    judge_entry(&pass, &share, share.first + i, &candidate,
                amplitude_of(&share, &candidate, alone));
  }
}
#endif

#endif
