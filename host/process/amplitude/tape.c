#include "host/process/amplitude/tape.h"

#include "host/process/amplitude/steps.h"

#include <stdlib.h>

/* Steps are reordered within a window of this many: enough for long runs of one opcode, which a
 * processor predicts and overlaps, and few enough to stay in its first cache. */
enum { WINDOW = 512 };

enum { OPCODES = KTM_PRODUCTS_OPCODE(0, KTM_SUM_TERMS) + 1 };

typedef struct {
  ktm_step *step;
  uint32_t opcode;
  bool ready;
} waiting_step;

typedef struct {
  ktm_step *steps;
  const uint32_t *operands;
  uint32_t fixed_cells;
  uint32_t *users_left; /* by step */
  uint32_t *free_cells, free_count;
  uint32_t waiting;
  waiting_step window[WINDOW];
  uint32_t waiting_with[OPCODES], ready_with[OPCODES];
} compiler;

static bool is_ready(const compiler *c, const ktm_step *step) {
  for (uint32_t k = 0; k < step->operand_count; k++)
    if (c->steps[c->operands[step->first_operand + k]].cell == KTM_NO_CELL) return false;
  return true;
}

/* The opcode that has the largest share of its waiting steps ready. */
static uint32_t best_opcode(compiler *c) {
  for (waiting_step *w = c->window; w < c->window + c->waiting; w++)
    if (!w->ready && is_ready(c, w->step)) {
      w->ready = true;
      c->ready_with[w->opcode]++;
    }
  uint32_t best = c->window[0].opcode;
  for (const waiting_step *w = c->window; w < c->window + c->waiting; w++)
    if (c->ready_with[w->opcode] * c->waiting_with[best] >
        c->ready_with[best] * c->waiting_with[w->opcode])
      best = w->opcode;
  return best;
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
static uint32_t operations_of(uint32_t opcode) {
  if (opcode <= KTM_TAPE_PRODUCTS) return opcode == KTM_TAPE_INVERT;
  return 8 * KTM_COMPLEX_TERMS(opcode) + 4 * KTM_REAL_TERMS(opcode) - 2;
}

static void write_run(compiler *c, uint32_t opcode, ktm_tape *tape) {
  uint32_t header[] = {opcode, c->ready_with[opcode]}, kept = 0;
  ktm_buffer_append(&tape->words, header, sizeof header);
  tape->operations += c->ready_with[opcode] * operations_of(opcode);
  c->waiting_with[opcode] -= c->ready_with[opcode];
  c->ready_with[opcode] = 0;
  for (const waiting_step *w = c->window; w < c->window + c->waiting; w++)
    if (w->ready && w->opcode == opcode)
      write_step(c, w->step, tape);
    else
      c->window[kept++] = *w;
  c->waiting = kept;
}

static bool write_tape(ktm_steps *steps, uint32_t inputs, ktm_tape *tape) {
  size_t count = steps->steps.size / sizeof(ktm_step);
  uint32_t *arrays = calloc(2 * count, sizeof *arrays);
  if (!arrays) return false;
  compiler c = {.steps = (ktm_step *)steps->steps.data,
                .operands = (const uint32_t *)steps->operands.data,
                .fixed_cells = tape->cells,
                .users_left = arrays,
                .free_cells = arrays + count};
  for (size_t i = 0; i < steps->operands.size / sizeof *c.operands; i++)
    c.users_left[c.operands[i]]++;
  for (size_t next = inputs; next < count;) {
    for (; next < count && c.waiting < WINDOW; next++) {
      c.window[c.waiting++] = (waiting_step){&c.steps[next], c.steps[next].opcode, false};
      c.waiting_with[c.steps[next].opcode]++;
    }
    while (c.waiting > (next < count ? WINDOW / 2 : 0))
      write_run(&c, best_opcode(&c), tape);
  }
  ktm_buffer_append(&tape->words, &(uint32_t){KTM_TAPE_END}, sizeof(uint32_t));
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
