#include "host/process/amplitude/team_plan.h"

#include "host/base/buffer.h"
#include "host/base/error.h"
#include "host/process/amplitude/placement.h"
#include "kernels/math/precondition.h"

#include <string.h>
#include <sys/param.h>

/* Every architecture grants a block 48 kB. */
enum { MOST_SHARED_CELLS = 48 * 1024 / KTM_CELL_BYTES, SHARED_CELLS_A_THREAD = 24 };

/* More would save barriers, but keep more values alive than shared memory holds. */
enum { OPERATIONS_A_THREAD_AND_WAVE = 2 };

/* Up to four partons, too few operations are independent to keep a warp busy. */
static uint32_t team_size(int partons) {
  static const uint32_t size[KTM_MAX_PARTONS + 1] = {
      1, 1, 1, 1, 1, KTM_WARP, 128, 256, KTM_LARGEST_TEAM};
  return size[partons];
}

/* The cells are, in this order: the inputs, the couplings, the state, the message, the shared work,
 * the partial amplitudes, the totals, and the global work. Shared memory takes as many of these as
 * fit whole. */
static bool lay_out(const ktm_amplitude_plan *plan, ktm_waves *waves, ktm_amplitude_plan *head) {
  const uint32_t room = MIN(MOST_SHARED_CELLS, SHARED_CELLS_A_THREAD * head->team);
  head->coupling_cell = waves->inputs;
  head->state_cell = head->coupling_cell + (plan->state_cell - plan->coupling_cell);
  head->message_cell = head->state_cell + (plan->total_cell - plan->state_cell);
  head->work_cell = head->message_cell + 1;
  ktm_cells_used used;
  if (!ktm_place_values(waves, room - head->work_cell, &used)) return false;
  const uint32_t sums = KTM_TEAM_SUMS * head->team / 2, vector = 2 * (uint32_t)plan->flows;
  head->work_cells = MAX(used.shared, MAX(sums, vector));
  head->partial_cell = head->work_cell + head->work_cells;
  KTM_ASSERT(head->partial_cell <= room);
  head->total_cell = head->partial_cell + waves->outputs;
  const uint32_t global_work = head->total_cell + (plan->scratch_reals / 2 - plan->total_cell);
  head->shared_cells = global_work <= room        ? global_work
                       : head->total_cell <= room ? head->total_cell
                                                  : head->partial_cell;
  head->scratch_reals = 2 * (size_t)(global_work + used.global - head->shared_cells);

  for (ktm_value *value = waves->values + waves->inputs; value < waves->values + waves->count;
       value++)
    if (!value->reads)
      value->cell += head->partial_cell - plan->partial_cell;
    else
      value->cell +=
          value->cell < KTM_GLOBAL_CELL ? head->work_cell : global_work - KTM_GLOBAL_CELL;
  return true;
}

static void add_word(ktm_buffer *bytes, uint32_t word) {
  ktm_buffer_append(bytes, &word, sizeof word);
}

static void add_operation(const ktm_waves *waves, const ktm_value *value, ktm_buffer *bytes) {
  uint32_t words[1 + 2 * KTM_SUM_TERMS];
  const uint32_t operands = ktm_operand_count(value->opcode);
  words[0] = value->cell * KTM_CELL_BYTES;
  for (uint32_t k = 0; k < operands; k++)
    words[1 + k] = waves->values[waves->operands[value->first_operand + k]].cell * KTM_CELL_BYTES;
  ktm_buffer_append(bytes, words, (1 + operands) * sizeof *words);
}

static void add_wave(const ktm_waves *waves, uint32_t wave, ktm_buffer *bytes) {
  const uint32_t *order = waves->order + waves->start[wave];
  const uint32_t count = waves->start[wave + 1] - waves->start[wave];
  uint32_t place = count + 2;
  add_word(bytes, count);
  for (uint32_t i = 0; i < count; i++) {
    const uint32_t opcode = waves->values[order[i]].opcode;
    add_word(bytes, place << KTM_OPCODE_BITS | opcode);
    place += 1 + ktm_operand_count(opcode);
  }
  add_word(bytes, place << KTM_OPCODE_BITS);
  for (uint32_t i = 0; i < count; i++)
    add_operation(waves, &waves->values[order[i]], bytes);
}

/* The tape is a plan's last array, and the only one that changes. */
static bool add_team_tape(const ktm_amplitude_plan *plan, ktm_amplitude_plan *head,
                          ktm_buffer *bytes) {
  _Static_assert(KTM_PRODUCTS_OPCODE(0, KTM_SUM_TERMS) <= KTM_OPCODE_MASK, "an opcode's bits");
  ktm_waves waves;
  const bool done = ktm_list_waves(plan, OPERATIONS_A_THREAD_AND_WAVE * head->team, &waves) &&
                    lay_out(plan, &waves, head);
  for (uint32_t wave = 1; done && wave < waves.waves; wave++)
    add_wave(&waves, wave, bytes);
  add_word(bytes, 0);
  ktm_waves_free(&waves);
  return done;
}

ktm_status ktm_team_plan_alloc(const ktm_amplitude_plan *plan, ktm_amplitude_plan **for_device,
                               ktm_error *error) {
  KTM_ASSERT(plan->team == 0 && plan->colour_matrix > 0);
  *for_device = NULL;
  ktm_amplitude_plan head = *plan;
  head.team = team_size(plan->partons);
  ktm_buffer bytes = {0};
  ktm_buffer_append(&bytes, plan, head.team > 1 ? plan->tape : plan->bytes);
  if ((head.team > 1 && !add_team_tape(plan, &head, &bytes)) || bytes.failed) {
    ktm_buffer_free(&bytes);
    return ktm_out_of_memory(error);
  }
  head.bytes = bytes.size;
  memcpy(bytes.data, &head, sizeof head);
  *for_device = (ktm_amplitude_plan *)bytes.data;
  return KTM_OK;
}
