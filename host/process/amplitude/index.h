/* A hash table from 64-bit keys to non-zero numbers. Zero-initialise it. */
#ifndef KTM_HOST_PROCESS_AMPLITUDE_INDEX_H
#define KTM_HOST_PROCESS_AMPLITUDE_INDEX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  struct ktm_index_entry *entries; /* free() it */
  size_t size, capacity;
} ktm_key_index;

/* Zero if the key is absent. */
uint32_t ktm_index_find(const ktm_key_index *index, uint64_t key);
/* False if memory ran out. */
bool ktm_index_set(ktm_key_index *index, uint64_t key, uint32_t value);

static inline uint64_t ktm_mix_bits(uint64_t bits) {
  bits *= UINT64_C(0x9e3779b97f4a7c15); /* 2^64 over the golden ratio */
  return bits ^ bits >> 32;
}

#endif
