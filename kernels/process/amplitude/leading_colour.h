/* The squared amplitude of one colour chain at leading order in Nc, with the boson on the chain's
 * first quark line. The exact |M|^2 times the chain's share is this times two bounded factors: one
 * of colour, and one of interference between quark lines. */
#ifndef KTM_KERNELS_PROCESS_AMPLITUDE_LEADING_COLOUR_H
#define KTM_KERNELS_PROCESS_AMPLITUDE_LEADING_COLOUR_H

#include "kernels/process/amplitude/amplitude.h"

/* One output vector of the tape, in the flow of each lane's pattern. */
KTM_KERNEL ktm_complex own_partial(const ktm_amplitude_plan *plan, ktm_real pattern,
                                   ktm_cells vector, int lepton) {
  const ktm_flow_role *roles = KTM_PLAN_ARRAY(ktm_flow_role, plan, flow);
  ktm_complex own = load_cell(vector, lepton);
  for (int flow = 1; flow < plan->flows; flow++) {
    const ktm_mask is_own = pattern == lane_of(roles[flow].pattern);
    const ktm_complex other = load_cell(vector, 2 * (size_t)flow + lepton);
    own = complex_of(lane_select(is_own, other.re, own.re), lane_select(is_own, other.im, own.im));
  }
  return own;
}

/* Summed over the helicities of the partons, for one chirality of the lepton on the tape. The two
 * chiralities of a massive line interfere. */
KTM_KERNEL ktm_real chain_square(const ktm_amplitude_plan *plan, const ktm_electroweak *ew,
                                 ktm_real s, ktm_real pattern, ktm_cells cells, int lepton) {
  const ktm_real flavour = load_sorted(plan, cells, 0).flavour;
  const size_t vector_cells = 2 * (size_t)plan->flows;
  ktm_real norm[2] = {lane_of(0), lane_of(0)};
  ktm_complex overlap = empty_sum();
  ktm_cells vector = cells_from(cells, plan->partial_cell);
  for (int helicity = 0; helicity < plan->helicities; helicity++) {
    const ktm_complex left = own_partial(plan, pattern, vector, lepton);
    norm[0] += complex_norm(left);
    vector = cells_from(vector, vector_cells);
    if (!plan->massive) continue;
    const ktm_complex right = own_partial(plan, pattern, vector, lepton);
    norm[1] += complex_norm(right);
    overlap = add_product(overlap, left, complex_of(right.re, -right.im));
    vector = cells_from(vector, vector_cells);
  }
  ktm_real sum = lane_of(0);
  for (int mirrored = 0; mirrored < 2; mirrored++) {
    const ktm_complex left = line_coupling(ew, s, flavour, KTM_LEFT, mirrored, lepton);
    ktm_real coupled = complex_norm(left) * norm[0];
    if (plan->massive) {
      const ktm_complex right = line_coupling(ew, s, flavour, !KTM_LEFT, mirrored, lepton);
      const ktm_complex mixed = add_product(empty_sum(), left, complex_of(right.re, -right.im));
      coupled += complex_norm(right) * norm[1] + 2 * add_product(empty_sum(), mixed, overlap).re;
    }
    sum += lane_constant(ew->beam_weight[lepton ^ mirrored]) * coupled;
  }
  return sum;
}

/* As ktm_amplitude, but for a plan from ktm_chain_plan_alloc. */
KTM_KERNEL ktm_real ktm_chain_amplitude(const ktm_amplitude_plan *plan, const ktm_electroweak *ew,
                                        const ktm_state *state, ktm_real *scratch, size_t stride) {
  KTM_ASSERT(plan->pairings == 1);
  const ktm_team team = team_of_one(scratch, stride);
  const ktm_cells cells = team.cells;
  const ktm_real s = square(state->energy), pattern = sort_partons(plan, state, cells);
  store_tape_input(plan, KTM_PLAN_ARRAY(ktm_pairing, plan, pairing), ew,
                   safest_gauge_axis(plan, cells), team);
  run_tape(KTM_PLAN_ARRAY(uint32_t, plan, tape), team);
  ktm_real squared = lane_of(0);
  for (int lepton = 0; lepton < 2; lepton++)
    squared += chain_square(plan, ew, s, pattern, cells, lepton);
  for (int colour_line = 0; colour_line < plan->partons - plan->pairs; colour_line++)
    squared *= KTM_C(KTM_CA);
  return squared * amplitude_normalisation(plan, s, cells);
}

#endif
