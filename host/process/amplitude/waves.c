#include "host/process/amplitude/waves.h"

#include <stdlib.h>
#include <sys/param.h>

static bool allocate(const ktm_amplitude_plan *plan, ktm_waves *w) {
  size_t operands = 0;
  w->inputs = w->count = plan->partial_cell;
  for (const uint32_t *run = KTM_PLAN_ARRAY(uint32_t, plan, tape); run[0] != KTM_TAPE_END;) {
    const size_t each = ktm_operand_count(run[0]);
    w->count += run[1];
    operands += run[1] * each;
    run += 2 + run[1] * (1 + each);
  }
  w->values = calloc(w->count, sizeof *w->values);
  w->operands = calloc(operands + 1, sizeof *w->operands);
  w->order = calloc(w->count, sizeof *w->order);
  w->start = calloc((size_t)w->count + 2, sizeof *w->start);
  return w->values && w->operands && w->order && w->start;
}

/* The tape uses cells again: an operand is the value that its cell holds at the time. */
static bool read_values(const ktm_amplitude_plan *plan, ktm_waves *w) {
  uint32_t *held = calloc(plan->coupling_cell, sizeof *held), count = 0, operands = 0;
  if (!held) return false;
  for (; count < w->inputs; count++)
    held[count] = w->values[count].cell = count;
  for (const uint32_t *word = KTM_PLAN_ARRAY(uint32_t, plan, tape); *word != KTM_TAPE_END;) {
    const uint32_t opcode = *word++;
    for (uint32_t left = *word++; left > 0; left--) {
      const uint32_t cell = *word++ / KTM_CELL_BYTES;
      w->values[count] = (ktm_value){.opcode = opcode, .first_operand = operands, .cell = cell};
      for (uint32_t k = 0; k < ktm_operand_count(opcode); k++)
        w->operands[operands++] = held[*word++ / KTM_CELL_BYTES];
      held[cell] = count++;
    }
  }
  free(held);
  return true;
}

/* A full wave points to a later one. */
static uint32_t first_with_room(uint32_t *later, uint32_t wave) {
  while (later[wave]) {
    const uint32_t next = later[wave];
    if (later[next]) later[wave] = later[next];
    wave = next;
  }
  return wave;
}

/* Each value joins the first wave after its operands that has room. That keeps the tape's order
 * roughly, and so the short lives of its values. Leaves the waves' sizes in start + 1. */
static void choose_waves(ktm_waves *w, uint32_t width, uint32_t *later) {
  uint32_t *size = w->start + 1;
  size[0] = w->inputs;
  for (ktm_value *value = w->values + w->inputs; value < w->values + w->count; value++) {
    const uint32_t *operand = w->operands + value->first_operand;
    const uint32_t operands = ktm_operand_count(value->opcode);
    uint32_t wave = 1;
    for (uint32_t k = 0; k < operands; k++)
      wave = MAX(wave, w->values[operand[k]].wave + 1);
    value->wave = wave = first_with_room(later, wave);
    if (++size[wave] == width) later[wave] = wave + 1;
    w->waves = MAX(w->waves, wave + 1);
    for (uint32_t k = 0; k < operands; k++) {
      ktm_value *read = &w->values[operand[k]];
      read->last_read = MAX(read->last_read, wave);
      read->reads++;
    }
  }
}

enum { LENGTHS = (KTM_SUM_TERMS + 1) * (KTM_SUM_TERMS + 1) + KTM_TAPE_PRODUCTS };

/* Ranks the opcodes: a warp takes as long as its most complex terms, and then its most real ones.
 */
static uint32_t length_of(uint32_t opcode) {
  if (opcode < KTM_TAPE_PRODUCTS) return opcode;
  return KTM_PRODUCTS_OPCODE(KTM_REAL_TERMS(opcode), KTM_COMPLEX_TERMS(opcode));
}

/* Two counting sorts: by length, and then by wave, from the back. */
static void sort_values(ktm_waves *w, uint32_t *by_length) {
  uint32_t place[LENGTHS + 1] = {0};
  for (uint32_t i = 0; i < w->count; i++)
    place[length_of(w->values[i].opcode) + 1]++;
  for (uint32_t length = 0; length < LENGTHS; length++)
    place[length + 1] += place[length];
  for (uint32_t i = w->count; i-- > 0;)
    by_length[place[length_of(w->values[i].opcode)]++] = i;
  for (uint32_t wave = 0; wave < w->waves; wave++)
    w->start[wave] = (wave ? w->start[wave - 1] : 0) + w->start[wave + 1];
  w->start[w->waves] = w->count;
  for (uint32_t i = 0; i < w->count; i++)
    w->order[--w->start[w->values[by_length[i]].wave]] = by_length[i];
}

bool ktm_list_waves(const ktm_amplitude_plan *plan, uint32_t width, ktm_waves *waves) {
  *waves = (ktm_waves){0};
  if (!allocate(plan, waves) || !read_values(plan, waves)) return false;
  uint32_t *work = calloc((size_t)waves->count + 1, sizeof *work);
  if (!work) return false;
  choose_waves(waves, width, work);
  sort_values(waves, work);
  free(work);
  for (uint32_t i = waves->inputs; i < waves->count; i++)
    waves->outputs += waves->values[i].reads == 0;
  return true;
}

void ktm_waves_free(ktm_waves *waves) {
  free(waves->values);
  free(waves->operands);
  free(waves->order);
  free(waves->start);
}
