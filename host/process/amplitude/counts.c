/* Follows the loops of kernels/process/amplitude/. */
#include "host/process/amplitude/counts.h"

#include "host/process/amplitude/waves.h"

#include <sys/param.h>

static uint64_t global_bytes(const ktm_amplitude_plan *plan, uint32_t cell, uint64_t accesses) {
  return cell >= plan->shared_cells ? accesses * KTM_CELL_BYTES : 0;
}

/* Returns the next operation. Of a real factor, only half of the cell is read. */
static const uint32_t *count_operation(const ktm_amplitude_plan *plan, uint32_t opcode,
                                       const uint32_t *words, ktm_amplitude_counts *counts) {
  const uint32_t count = 1 + ktm_operand_count(opcode);
  const uint32_t first_real =
      opcode < KTM_TAPE_PRODUCTS ? count : 1 + 2 * KTM_COMPLEX_TERMS(opcode);
  for (uint32_t k = 0; k < count; k++)
    counts->scratch_traffic +=
        global_bytes(plan, words[k] / KTM_CELL_BYTES, 1) / (k >= first_real && k % 2 ? 2 : 1);
  counts->steps++;
  return words + count;
}

static void count_tape(const ktm_amplitude_plan *plan, ktm_amplitude_counts *counts) {
  const uint32_t *word = KTM_PLAN_ARRAY(uint32_t, plan, tape);
  while (word[0]) {
    const bool is_wave = counts->team > 1;
    const uint32_t *const head = word, count = head[!is_wave];
    word += is_wave ? count + 2 : 2;
    for (uint32_t i = 0; i < count; i++)
      word = count_operation(plan, is_wave ? head[1 + i] & KTM_OPCODE_MASK : head[0], word, counts);
    counts->chain += howmany(count, counts->team);
    counts->barriers++;
  }
  counts->plan_traffic += plan->bytes - plan->tape;
}

/* As part_of_loops deals them out, with `each` steps for a flow. */
static void count_flows(const ktm_amplitude_plan *plan, uint64_t each,
                        ktm_amplitude_counts *counts) {
  uint32_t width = 1;
  while (2 * width <= counts->team && 2 * width <= (uint32_t)plan->flows)
    width *= 2;
  counts->steps += each * plan->helicities * plan->flows;
  counts->chain +=
      each * howmany(plan->helicities, counts->team / width) * howmany(plan->flows, width);
}

static void count_clearing(const ktm_amplitude_plan *plan, uint64_t rows,
                           ktm_amplitude_counts *counts) {
  const uint64_t cells = 4 * rows * plan->flows;
  counts->steps += cells;
  counts->chain += howmany(cells, counts->team);
  counts->scratch_traffic += global_bytes(plan, plan->total_cell, cells);
}

/* The columns that the busiest member passes, in so many vectors. */
static uint64_t longest_part_of_rows(const ktm_amplitude_plan *plan, uint64_t vectors,
                                     uint32_t team) {
  uint64_t longest = 0;
  for (uint64_t rank = 0; rank < team; rank++) {
    uint64_t columns = 0;
    for (uint64_t row = 2 * rank; row < vectors * plan->flows; row += 2 * (uint64_t)team)
      columns += plan->block_size - row % plan->block_size;
    longest = MAX(longest, columns);
  }
  return longest;
}

static void count_colour_sums(const ktm_amplitude_plan *plan, uint32_t first_cell, uint64_t vectors,
                              ktm_amplitude_counts *counts) {
  const uint64_t size = plan->block_size, blocks = plan->blocks, cells = 2 * size * blocks;
  const uint64_t columns = blocks * ((size + 1) * (size + 1) / 4);
  const uint64_t swaps = blocks / 2 * __builtin_ctzl(blocks),
                 copies = counts->team > 1 ? blocks : 0;
  const uint64_t accesses = copies ? cells : 8 * size * swaps + 2 * columns + cells;
  counts->steps += vectors * (2 * size * (copies + swaps) + columns);
  counts->scratch_traffic += global_bytes(plan, first_cell, vectors * accesses);
  counts->plan_traffic += vectors * columns * 2 * sizeof(double);
  const uint64_t at_once = copies ? plan->work_cells / cells : vectors;
  for (uint64_t done = 0; done < vectors; done += at_once) {
    const uint64_t now = MIN(at_once, vectors - done);
    counts->chain += howmany(2 * size * now, counts->team) * (copies + swaps) +
                     longest_part_of_rows(plan, now, counts->team);
    counts->barriers += 2;
  }
}

/* The tape, and for each of its flows the boson on every line and the sum into the totals. */
static ktm_amplitude_counts count_pairing(const ktm_amplitude_plan *plan, bool has_totals) {
  ktm_amplitude_counts counts = {.team = MAX(plan->team, 1), .barriers = has_totals ? 3 : 2};
  const uint64_t flows = (uint64_t)plan->helicities * plan->flows;
  const uint64_t sources = (uint64_t)(has_totals ? plan->pairs : 1) << plan->massive;
  count_tape(plan, &counts);
  count_flows(plan, sources + has_totals, &counts);
  counts.scratch_traffic += global_bytes(plan, plan->partial_cell, 2 * flows * sources);
  if (has_totals)
    counts.scratch_traffic += global_bytes(plan, plan->total_cell, 8 * flows) +
                              global_bytes(plan, plan->coupling_cell, 4 * flows * sources);
  return counts;
}

ktm_amplitude_counts ktm_count_amplitude(const ktm_amplitude_plan *plan, int pairings) {
  const bool is_exact = plan->colour_matrix > 0;
  const bool has_totals = is_exact && (plan->pairs > 1 || plan->massive);
  const ktm_amplitude_counts one = count_pairing(plan, has_totals);
  ktm_amplitude_counts counts = {.team = one.team,
                                 .shared_bytes = (size_t)plan->shared_cells * KTM_CELL_BYTES,
                                 .scratch_bytes = plan->scratch_reals * sizeof(double),
                                 .steps = pairings * one.steps,
                                 .chain = pairings * one.chain,
                                 .barriers = pairings * one.barriers + 1 + has_totals,
                                 .scratch_traffic = pairings * one.scratch_traffic,
                                 .plan_traffic = pairings * one.plan_traffic};
  if (has_totals) {
    const int rows =
        KTM_PLAN_ARRAY(ktm_pairing, plan, pairing)[pairings > 1 ? plan->pairings - 1 : 0].rows;
    count_clearing(plan, rows, &counts);
    for (int mirrored = 0; mirrored < 2; mirrored++)
      count_colour_sums(plan, plan->total_cell, rows, &counts);
  } else if (is_exact) {
    count_colour_sums(plan, plan->partial_cell, plan->helicities, &counts);
  }
  for (uint32_t gap = counts.team / 2; gap >= KTM_WARP; gap /= 2)
    counts.barriers++;
  if (counts.team == 1) {
    counts.chain = counts.steps;
    counts.barriers = 0;
  }
  return counts;
}
