#include "host/process/amplitude/index.h"

#include <stdlib.h>

typedef struct ktm_index_entry {
  uint64_t key;
  uint32_t value;
} entry;

static entry *place_of(const ktm_key_index *index, uint64_t key) {
  for (size_t at = ktm_mix_bits(ktm_mix_bits(key));; at++) {
    entry *place = &index->entries[at & (index->capacity - 1)];
    if (!place->value || place->key == key) return place;
  }
}

static bool grow(ktm_key_index *index) {
  ktm_key_index larger = {NULL, index->size, index->capacity ? 4 * index->capacity : 128};
  larger.entries = calloc(larger.capacity, sizeof(entry));
  if (!larger.entries) return false;
  for (size_t i = 0; i < index->capacity; i++)
    if (index->entries[i].value) *place_of(&larger, index->entries[i].key) = index->entries[i];
  free(index->entries);
  *index = larger;
  return true;
}

uint32_t ktm_index_find(const ktm_key_index *index, uint64_t key) {
  return index->capacity ? place_of(index, key)->value : 0;
}

bool ktm_index_set(ktm_key_index *index, uint64_t key, uint32_t value) {
  if (4 * index->size >= 3 * index->capacity && !grow(index)) return false;
  *place_of(index, key) = (entry){key, value};
  index->size++;
  return true;
}
