#include "host/model/amplitude/tape.h"

#include "host/model/amplitude/steps.h"

#include <stdlib.h>

/* Steps are reordered within windows of this many: enough for long runs of one opcode, which a
 * processor predicts and overlaps, and few enough to stay in its first cache. */
#ifndef WINDOW
#define WINDOW 512
#endif

typedef struct {
  ktm_step *steps;
  const uint32_t *operands;
  uint32_t count, inputs, fixed_cells;
  uint32_t *order;      /* of the steps on the tape */
  uint32_t *users_left; /* by step */
  uint32_t *free_cells, free_count;
} compiler;

static int compare_keys(const void *a, const void *b) {
  uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
  return (x > y) - (x < y);
}

/* Sorts by depth within the window, so that neighbours are independent, and then by opcode. */
static void order_window(compiler *c, uint32_t first, uint32_t size) {
  uint64_t key[WINDOW], depth[WINDOW];
  for (uint32_t i = 0; i < size; i++) {
    const ktm_step *step = &c->steps[first + i];
    depth[i] = 0;
    for (uint32_t k = 0; k < step->operand_count; k++) {
      uint32_t operand = c->operands[step->first_operand + k];
      c->users_left[operand]++;
      if (operand >= first && depth[operand - first] >= depth[i])
        depth[i] = depth[operand - first] + 1;
    }
    key[i] = depth[i] << 48 | (uint64_t)step->opcode << 16 | i;
  }
  qsort(key, size, sizeof *key, compare_keys);
  for (uint32_t i = 0; i < size; i++)
    c->order[first + i] = first + (uint16_t)key[i];
}

/* The cell that was freed last is the likeliest to be in the cache. */
static void write_step(compiler *c, ktm_step *step, ktm_tape *tape) {
  uint32_t words[1 + 2 * KTM_SUM_TERMS];
  for (uint32_t k = 0; k < step->operand_count; k++) {
    uint32_t operand = c->operands[step->first_operand + k], cell = c->steps[operand].cell;
    words[1 + k] = cell * KTM_CELL_BYTES;
    if (--c->users_left[operand] == 0 && cell >= c->fixed_cells)
      c->free_cells[c->free_count++] = cell;
  }
  if (step->cell == KTM_NO_CELL)
    step->cell = c->free_count ? c->free_cells[--c->free_count] : tape->cells++;
  words[0] = step->cell * KTM_CELL_BYTES;
  ktm_buffer_append(&tape->words, words, (1 + step->operand_count) * sizeof *words);
}

/* The first term of a sum is not added to anything, and a change of sign is no arithmetic. */
static int operations_of(uint32_t opcode) {
  int products = 8 * (int)(opcode >> 8 & 255) + 4 * (int)(opcode >> 16);
  return products ? products - 2 : opcode == KTM_TAPE_INVERT;
}

static void write_runs(compiler *c, ktm_tape *tape) {
  for (uint32_t at = c->inputs, end = at; at < c->count;) {
    uint32_t opcode = c->steps[c->order[at]].opcode;
    while (end < c->count && c->steps[c->order[end]].opcode == opcode)
      end++;
    uint32_t header[] = {opcode, end - at};
    ktm_buffer_append(&tape->words, header, sizeof header);
    tape->operations += (double)(end - at) * operations_of(opcode);
    for (; at < end; at++)
      write_step(c, &c->steps[c->order[at]], tape);
  }
  ktm_buffer_append(&tape->words, &(uint32_t){KTM_TAPE_END}, sizeof(uint32_t));
}

static bool write_tape(ktm_steps *steps, uint32_t inputs, ktm_tape *tape) {
  size_t count = steps->steps.size / sizeof(ktm_step);
  uint32_t *arrays = calloc(3 * count, sizeof *arrays);
  if (!arrays) return false;
  compiler c = {.steps = (ktm_step *)steps->steps.data,
                .operands = (const uint32_t *)steps->operands.data,
                .count = count,
                .inputs = inputs,
                .fixed_cells = tape->cells,
                .order = arrays,
                .users_left = arrays + count,
                .free_cells = arrays + 2 * count};
  for (uint32_t first = inputs; first < count; first += WINDOW)
    order_window(&c, first, count - first < WINDOW ? count - first : WINDOW);
  write_runs(&c, tape);
  free(arrays);
  return !tape->words.failed;
}

bool ktm_compile_tape(const ktm_algebra *algebra, const ktm_symbol *outputs, size_t count,
                      ktm_tape *tape) {
  *tape = (ktm_tape){.cells = algebra->inputs + count};
  ktm_steps steps = {0};
  bool done = !algebra->failed && ktm_list_steps(algebra, outputs, count, &steps) &&
              write_tape(&steps, algebra->inputs, tape);
  ktm_buffer_free(&steps.steps);
  ktm_buffer_free(&steps.operands);
  return done;
}
