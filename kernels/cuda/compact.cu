/* Sums and compaction, in candidate order. */
#include "kernels/cuda/slots.h"

KTM_ENTRY void ktm_cuda_sum_tiles(ktm_pass pass) {
  const uint32_t tile = thread_number();
  if (tile >= pass.tiles) return;
  ktm_job_sums sums = {0, 0, 0, 0, 0};
  for (uint32_t slot = tile * KTM_TILE; slot < (tile + 1) * KTM_TILE; slot++) {
    const uint8_t mark = pass.memory.marks[slot];
    const double weight = mark & KTM_WEIGHED ? pass.memory.weights[slot] : 0;
    sums.passed_cut += (mark & KTM_PASSED_CUT) != 0;
    sums.survivors += (mark & KTM_SURVIVED) != 0;
    sums.accepted += (mark & KTM_ACCEPTED) != 0;
    sums.weight += weight;
    sums.weight2 += weight * weight;
  }
  pass.memory.tile_sums[tile] = sums;
}

KTM_ENTRY void ktm_cuda_list_slots(ktm_pass pass) {
  const uint32_t tile = thread_number();
  if (tile >= pass.tiles) return;
  uint32_t size = 0;
  for (uint32_t earlier = 0; earlier < tile; earlier++) {
    const ktm_job_sums *sums = &pass.memory.tile_sums[earlier];
    size += pass.listed_mark == KTM_SURVIVED ? sums->survivors : sums->accepted;
  }
  for (uint32_t slot = tile * KTM_TILE; slot < (tile + 1) * KTM_TILE; slot++)
    if (pass.memory.marks[slot] & pass.listed_mark) pass.memory.list[size++] = slot;
  if (tile == pass.tiles - 1) *pass.memory.list_size = size;
}

KTM_KERNEL uint32_t record_words(const ktm_pass *pass) {
  return (pass->listed_mark == KTM_SURVIVED ? sizeof(ktm_survivor) : sizeof(ktm_hard_event)) /
         sizeof(uint64_t);
}

KTM_ENTRY void ktm_cuda_gather(ktm_pass pass) {
  const uint64_t *records = pass.listed_mark == KTM_SURVIVED
                                ? (const uint64_t *)pass.memory.survivors
                                : (const uint64_t *)pass.memory.events;
  const uint32_t words = record_words(&pass), count = *pass.memory.list_size * words;
  for (uint32_t i = thread_number(); i < count; i += thread_count()) {
    const uint64_t place = *pass.output.total + i;
    if (place >= pass.output.start && place - pass.output.start < pass.output.capacity)
      pass.output.words[place - pass.output.start] =
          records[pass.memory.list[i / words] * words + i % words];
  }
}

KTM_ENTRY void ktm_cuda_sum_jobs(ktm_pass pass) {
  const uint32_t job = thread_number();
  if (job >= pass.job_count) return;
  if (job == 0) *pass.output.total += (uint64_t)*pass.memory.list_size * record_words(&pass);
  uint64_t tile = pass.jobs[job].first_tile, end = pass.first_tile + pass.tiles;
  if (tile < pass.first_tile) tile = pass.first_tile;
  if (job + 1 < pass.job_count && pass.jobs[job + 1].first_tile < end)
    end = pass.jobs[job + 1].first_tile;
  ktm_job_sums sums = pass.sums[job];
  for (; tile < end; tile++) {
    const ktm_job_sums *part = &pass.memory.tile_sums[tile - pass.first_tile];
    sums.passed_cut += part->passed_cut;
    sums.survivors += part->survivors;
    sums.accepted += part->accepted;
    sums.weight += part->weight;
    sums.weight2 += part->weight2;
  }
  pass.sums[job] = sums;
}
