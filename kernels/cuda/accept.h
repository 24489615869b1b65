/* Defines, for the process whose steps.h came before, the exact weight of each survivor and the
 * second acceptance step. */
#ifndef KTM_KERNELS_CUDA_ACCEPT_H
#define KTM_KERNELS_CUDA_ACCEPT_H

#include "kernels/cuda/slots.h"
#include "kernels/pipeline/acceptance.h"

/* All that a thread holds while it samples. */
typedef struct {
  ktm_share share;
  uint32_t index; /* of its entry, in the share */
  const ktm_job *job;
  const ktm_survivor *survivor;
  ktm_candidate candidate;
} ktm_entry_work;

/* As functions of their own, these two leave that in local memory, and every register to the step
 * at work. Joined, they spill. */
KTM_APART void sample(ktm_entry_work *work) {
  sample_candidate(work->share.model, work->job->stream, work->survivor->candidate,
                   &work->candidate, NULL);
}

KTM_APART void weigh(ktm_entry_work *work) {
  weigh_survivor(work->share.model, work->job->stream, work->survivor->candidate,
                 work->survivor->chance, &work->candidate);
}

KTM_KERNEL void prepare_entry(const ktm_pass *pass, ktm_entry_work *work) {
  const uint32_t entry = work->share.first + work->index;
  work->job = job_of_entry(pass, entry);
  work->survivor = &pass->queue.survivors[entry];
  sample(work);
  weigh(work);
}

KTM_KERNEL double amplitude_of(const ktm_entry_work *work, ktm_team team) {
  const ktm_amplitude_result amplitude = process_amplitude(
      work->share.model.parameters, work->share.plan, &work->candidate.state, team);
  return amplitude.squared * amplitude.chain_share;
}

KTM_KERNEL void judge_entry(const ktm_pass *pass, const ktm_entry_work *work, double amplitude) {
  const uint32_t entry = work->share.first + work->index;
  const ktm_verdict verdict =
      judge_survivor(&work->candidate, amplitude, work->job->accept_threshold);
  pass->weights[entry] = verdict.weight;
  pass->queue.marks[entry] = verdict.accepted ? KTM_ACCEPTED : 0;
  if (verdict.accepted)
    store_event(work->share.model, &work->candidate, &verdict, 0, work->survivor,
                &pass->events[entry]);
}

#if KTM_TEAMS
#define KTM_CUDA_ACCEPT KTM_FOR_THIS_PROCESS(ktm_cuda_, accept_in_teams)

/* The entry that another thread of the block holds. */
KTM_KERNEL uint32_t index_of_thread(const ktm_entry_work *work, uint32_t thread) {
  return work->index + (thread - threadIdx.x) * work->share.blocks;
}

/* The blocks take the entries in turn. Each thread samples one of its block's, and leads the team
 * through that amplitude when its turn comes. */
KTM_ENTRY void KTM_BLOCKS_OF(KTM_LARGEST_TEAM) KTM_CUDA_ACCEPT(ktm_pass pass) {
  ktm_entry_work work;
  const ktm_share *share = &work.share;
  work.share = share_of_block(&pass);
  work.index = blockIdx.x - share->first_block + threadIdx.x * share->blocks;
  for (; index_of_thread(&work, 0) < share->count; work.index += blockDim.x * share->blocks) {
    if (work.index < share->count) prepare_entry(&pass, &work);
    double amplitude = 0;
    for (uint32_t leader = 0; leader < blockDim.x && index_of_thread(&work, leader) < share->count;
         leader++) {
      const double result =
          amplitude_of(&work, team_of_block(share->plan, scratch_of_block(share), leader));
      if (threadIdx.x == leader) amplitude = result;
    }
    if (work.index < share->count) judge_entry(&pass, &work, amplitude);
  }
}
#else
#define KTM_CUDA_ACCEPT KTM_FOR_THIS_PROCESS(ktm_cuda_, accept)

KTM_ENTRY void KTM_BLOCKS_OF(KTM_WARP) KTM_CUDA_ACCEPT(ktm_pass pass) {
  ktm_entry_work work;
  const ktm_share *share = &work.share;
  work.share = share_of_block(&pass);
  work.index = (blockIdx.x - share->first_block) * KTM_WARP + threadIdx.x;
  for (; work.index < share->count; work.index += share->blocks * KTM_WARP) {
    prepare_entry(&pass, &work);
    const ktm_team alone = team_of_one(scratch_of_block(share) + threadIdx.x, KTM_WARP);
    judge_entry(&pass, &work, amplitude_of(&work, alone));
  }
}
#endif

#endif
