/* Counts and compaction, in candidate order. */
#include "kernels/cuda/slots.h"

KTM_ENTRY void ktm_cuda_count_tiles(ktm_pass pass) {
  const uint32_t tile = thread_number();
  if (tile >= pass.tiles) return;
  ktm_tile_counts counts = {0, 0};
  for (uint32_t slot = tile * KTM_TILE; slot < (tile + 1) * KTM_TILE; slot++) {
    counts.passed_cut += (pass.slots.marks[slot] & KTM_PASSED_CUT) != 0;
    counts.survivors += (pass.slots.marks[slot] & KTM_SURVIVED) != 0;
  }
  pass.tile_counts[tile] = counts;
}

KTM_ENTRY void ktm_cuda_list_slots(ktm_pass pass) {
  const uint32_t tile = thread_number();
  if (tile >= pass.tiles || pass.tile_counts[tile].survivors == 0) return;
  uint32_t size = 0;
  for (uint32_t earlier = 0; earlier < tile; earlier++)
    size += pass.tile_counts[earlier].survivors;
  for (uint32_t slot = tile * KTM_TILE; slot < (tile + 1) * KTM_TILE; slot++)
    if (pass.slots.marks[slot] & KTM_SURVIVED) pass.slots.list[size++] = slot;
}

KTM_ENTRY void ktm_cuda_gather(ktm_pass pass) {
  const ktm_packing packing = pass.gather.packing;
  const uint32_t words = packing.head_words + packing.later_words;
  for (uint32_t i = thread_number(); i < pass.gather.count * words; i += thread_count()) {
    const uint32_t word = i % words;
    const uint32_t place =
        word < packing.head_words ? word : packing.later_start + word - packing.head_words;
    pass.gather.packed[i] =
        pass.gather.records[pass.gather.list[i / words] * packing.record_words + place];
  }
}
