/* A lepton pair -> photon or Z -> partons at tree level, exact in colour and helicity:
 * docs/amplitudes.md. The lepton moves along +z. Double precision only. */
#ifndef KTM_KERNELS_PROCESS_AMPLITUDE_AMPLITUDE_H
#define KTM_KERNELS_PROCESS_AMPLITUDE_AMPLITUDE_H

#include "kernels/process/amplitude/light_cone.h"
#include "kernels/process/amplitude/quark_lines.h"
#include "kernels/process/amplitude/result.h"
#include "kernels/process/amplitude/tape.h"

/* What the tape leaves out: s from the lepton's current, p+ from each spinor, and g^2 for each
 * parton after the second. */
KTM_KERNEL ktm_real amplitude_normalisation(const ktm_amplitude_plan *plan, ktm_real s,
                                            ktm_cells cells) {
  ktm_real factor = s;
  for (int parton = 0; parton < plan->partons; parton++) {
    if (parton >= 2) factor *= KTM_C(4 * KTM_PI);
    if (parton < 2 * plan->pairs)
      factor *= load_cell(cells, KTM_PARTON_CELL(parton, KTM_CELL_PLUS)).re;
  }
  return factor;
}

/* The state is in chain order, in its rest frame. Lanes may differ in energy, in flavours and in
 * where their pairs sit; dead ones need valid ids too. Scratch element i is scratch[i * stride]. */
KTM_KERNEL ktm_amplitude_result ktm_amplitude(const ktm_amplitude_plan *plan,
                                              const ktm_electroweak *ew, const ktm_state *state,
                                              ktm_real *scratch, size_t stride) {
  KTM_ASSERT(plan->pairs >= 1 && 2 * plan->pairs <= plan->partons &&
             plan->partons <= KTM_MAX_PARTONS);
  KTM_ASSERT(scratch && stride > 0);
  const ktm_cells cells = {scratch, stride};
  const ktm_real s = square(state->energy), zero = lane_of(0);
  const ktm_real pattern = sort_partons(plan, state, cells);
  const ktm_gauge_axis axis = safest_gauge_axis(plan, cells);
  const int single_line = plan->pairs == 1 && !plan->massive;
  if (!single_line) store_couplings(plan, ew, s, cells);
  ktm_squares squares = {zero, zero, zero, zero, zero};
  int rows = 0;
  for (int i = 0; i < plan->pairings; i++) {
    const ktm_pairing *pairing = KTM_PLAN_ARRAY(ktm_pairing, plan, pairing) + i;
    ktm_mask allowed = i == 0 ? lane_true() : pairing_allowed(plan, pairing, cells);
    if (!lane_any(allowed)) continue;
    store_tape_input(plan, pairing, ew, axis, cells);
    run_tape(KTM_PLAN_ARRAY(uint32_t, plan, tape), cells);
    if (single_line) break;
    clear_totals(plan, cells, rows, pairing->rows);
    rows = pairing->rows > rows ? pairing->rows : rows;
    add_pairing(plan, pattern, ew, i, allowed, cells, &squares);
  }
  if (single_line)
    squares = single_line_squares(plan, ew, s, state->id[0], cells);
  else
    squares.exact = square_totals(plan, ew, cells, rows);

  ktm_real own = squares.own_flow * squares.own_chain;
  ktm_amplitude_result result = {
      squares.exact * amplitude_normalisation(plan, s, cells),
      lane_keep(own > 0, own / (squares.all_flows * squares.own_flow_chains))};
  return result;
}

#endif
