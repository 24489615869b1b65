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

/* What a team needs of its leader's state, besides the sorted partons. */
typedef struct {
  ktm_real s, pattern;
} ktm_sorted_state;

KTM_KERNEL ktm_sorted_state sort_state(const ktm_amplitude_plan *plan, const ktm_state *state,
                                       ktm_team team) {
  ktm_complex message = empty_sum();
  if (team.rank == 0)
    message = complex_of(square(state->energy), sort_partons(plan, state, team.cells));
  if (KTM_TEAMS) {
    if (team.rank == 0) store_cell(team.cells, plan->message_cell, message);
    team_wait();
    message = load_cell(team.cells, plan->message_cell);
  }
  const ktm_sorted_state sorted = {message.re, message.im};
  return sorted;
}

/* The state is in chain order, in its rest frame. Lanes may differ in energy, in flavours and in
 * where their pairs sit; dead ones need valid ids too. Only the leader's state is read, and only
 * the leader's result is whole. */
KTM_KERNEL ktm_amplitude_result ktm_amplitude(const ktm_amplitude_plan *plan,
                                              const ktm_electroweak *ew, const ktm_state *state,
                                              ktm_team team) {
  KTM_ASSERT(plan->pairs >= 1 && 2 * plan->pairs <= plan->partons &&
             plan->partons <= KTM_MAX_PARTONS);
  KTM_ASSERT(KTM_TEAMS ? plan->team == team.size : plan->team <= 1);
  const ktm_cells cells = team.cells;
  const ktm_sorted_state sorted = sort_state(plan, state, team);
  const ktm_real s = sorted.s, zero = lane_of(0);
  const ktm_gauge_axis axis = safest_gauge_axis(plan, cells);
  const int single_line = plan->pairs == 1 && !plan->massive;
  if (!single_line && team.rank == 0) store_couplings(plan, ew, s, cells);
  ktm_squares squares = {zero, zero, zero, zero, zero};
  int rows = 0;
  for (int i = 0; i < plan->pairings; i++) {
    const ktm_pairing *pairing = KTM_PLAN_ARRAY(ktm_pairing, plan, pairing) + i;
    ktm_mask allowed = i == 0 ? lane_true() : pairing_allowed(plan, pairing, cells);
    if (!lane_any(allowed)) continue;
    store_tape_input(plan, pairing, ew, axis, team);
    run_tape(KTM_PLAN_ARRAY(uint32_t, plan, tape), team);
    if (single_line) break;
    clear_totals(plan, team, rows, pairing->rows);
    rows = pairing->rows > rows ? pairing->rows : rows;
    team_wait();
    add_pairing(plan, sorted.pattern, ew, i, allowed, team, &squares);
  }
  if (single_line) {
    squares = single_line_squares(plan, ew, s, load_sorted(plan, cells, 0).flavour, team);
  } else {
    team_wait();
    squares.exact = square_totals(plan, ew, team, rows);
  }
  squares = add_up_squares(plan, team, squares);

  ktm_real own = squares.own_flow * squares.own_chain;
  ktm_amplitude_result result = {
      squares.exact * amplitude_normalisation(plan, s, cells),
      lane_keep(own > 0, own / (squares.all_flows * squares.own_flow_chains))};
  return result;
}

#endif
