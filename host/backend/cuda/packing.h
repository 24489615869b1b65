/* Records leave the device without the parts that their multiplicity does not use. */
#ifndef KTM_HOST_BACKEND_CUDA_PACKING_H
#define KTM_HOST_BACKEND_CUDA_PACKING_H

#include "kernels/cuda/pass.h"

#include <stddef.h>
#include <string.h>

enum { KTM_WORD_BYTES = sizeof(uint64_t) };

_Static_assert(sizeof(ktm_survivor) % KTM_WORD_BYTES == 0 &&
                   sizeof(ktm_node) % KTM_WORD_BYTES == 0 &&
                   offsetof(ktm_hard_event, node) % KTM_WORD_BYTES == 0,
               "records are copied as words");
_Static_assert(sizeof(ktm_hard_event) == offsetof(ktm_hard_event, node) +
                                             KTM_MAX_NODES * sizeof(ktm_node) +
                                             KTM_MAX_PARTONS * sizeof(ktm_momentum),
               "an event ends with its nodes and its momenta");

static inline ktm_packing ktm_survivor_packing(void) {
  const uint32_t words = sizeof(ktm_survivor) / KTM_WORD_BYTES;
  return (ktm_packing){.record_words = words, .head_words = words};
}

static inline ktm_packing ktm_event_packing(int partons, int nodes) {
  const size_t head = offsetof(ktm_hard_event, node) + (size_t)nodes * sizeof(ktm_node);
  return (ktm_packing){sizeof(ktm_hard_event) / KTM_WORD_BYTES, (uint32_t)head / KTM_WORD_BYTES,
                       offsetof(ktm_hard_event, momentum) / KTM_WORD_BYTES,
                       (uint32_t)partons * (sizeof(ktm_momentum) / KTM_WORD_BYTES)};
}

static inline size_t ktm_packed_bytes(ktm_packing packing) {
  return (size_t)(packing.head_words + packing.later_words) * KTM_WORD_BYTES;
}

static inline void ktm_unpack(ktm_packing packing, const char *packed, char *record) {
  const size_t head = (size_t)packing.head_words * KTM_WORD_BYTES;
  memcpy(record, packed, head);
  memcpy(record + (size_t)packing.later_start * KTM_WORD_BYTES, packed + head,
         ktm_packed_bytes(packing) - head);
}

#endif
