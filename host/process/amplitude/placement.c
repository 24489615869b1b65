#include "host/process/amplitude/placement.h"

#include <math.h>
#include <stdlib.h>

enum { HEATS = 256 };

typedef struct {
  uint32_t *free, free_count;
  uint32_t first, used;
} cell_pool;

static uint32_t life_of(const ktm_value *value) {
  return value->last_read - value->wave + 1;
}

/* The accesses to a value for each wave in which it holds a cell, in quarters of an octave. */
static int heat_of(const ktm_value *value) {
  const double rate = (value->reads + 1.0) / life_of(value), squared = rate * rate;
  return HEATS / 2 + ilogb(squared * squared);
}

/* The values from this heat on fill the shared cells, in the mean over the waves. */
static int least_shared_heat(const ktm_waves *w, uint32_t room) {
  uint64_t held[HEATS] = {0}, total = 0;
  for (const ktm_value *value = w->values + w->inputs; value < w->values + w->count; value++)
    if (value->reads) held[heat_of(value)] += life_of(value);
  int heat = HEATS;
  while (heat > 0 && total + held[heat - 1] <= (uint64_t)room * w->waves)
    total += held[--heat];
  return heat;
}

/* The cell that was freed last is the likeliest to be in a cache. */
static uint32_t take_cell(cell_pool *pool) {
  return pool->free_count ? pool->free[--pool->free_count] : pool->first + pool->used++;
}

/* After the barrier that ends the wave: until then, another thread may still read them. */
static void free_operands(const ktm_waves *w, uint32_t wave, uint32_t *reads, cell_pool *pools) {
  for (uint32_t i = w->start[wave]; i < w->start[wave + 1]; i++) {
    const ktm_value *value = &w->values[w->order[i]];
    for (uint32_t k = 0; k < ktm_operand_count(value->opcode); k++) {
      const uint32_t number = w->operands[value->first_operand + k];
      const ktm_value *operand = &w->values[number];
      if (number < w->inputs || ++reads[number] < operand->reads) continue;
      cell_pool *pool = &pools[operand->cell >= KTM_GLOBAL_CELL];
      pool->free[pool->free_count++] = operand->cell;
    }
  }
}

bool ktm_place_values(ktm_waves *w, uint32_t room, ktm_cells_used *used) {
  uint32_t *reads = calloc(2 * (size_t)w->count + room, sizeof *reads);
  if (!reads) return false;
  cell_pool pools[] = {{.free = reads + 2 * (size_t)w->count},
                       {.free = reads + w->count, .first = KTM_GLOBAL_CELL}};
  const int least_heat = least_shared_heat(w, room);
  for (uint32_t wave = 1; wave < w->waves; wave++) {
    for (uint32_t i = w->start[wave]; i < w->start[wave + 1]; i++) {
      ktm_value *value = &w->values[w->order[i]];
      if (!value->reads) continue;
      const bool has_room = pools[0].free_count || pools[0].used < room;
      value->cell = take_cell(&pools[has_room && heat_of(value) >= least_heat ? 0 : 1]);
    }
    free_operands(w, wave, reads, pools);
  }
  *used = (ktm_cells_used){pools[0].used, pools[1].used};
  free(reads);
  return true;
}
