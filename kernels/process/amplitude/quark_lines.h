/* From the tape's partial amplitudes to sums over colour and helicity: couplings, the boson on
 * each quark line, and exchanges of equal antiquarks.
 *
 * The tape holds half of the helicities. Reversing all of them, the lepton's too, conjugates a
 * partial amplitude up to a common phase. So the "mirrored" half is the same numbers times the
 * conjugated couplings of the opposite chiralities. */
#ifndef KTM_KERNELS_PROCESS_AMPLITUDE_QUARK_LINES_H
#define KTM_KERNELS_PROCESS_AMPLITUDE_QUARK_LINES_H

#include "kernels/process/amplitude/chain.h"
#include "kernels/process/amplitude/colour_sum.h"

/* Squared amplitudes, summed over helicities: a member's part of them, until add_up_squares. All
 * but the first are at leading colour. */
typedef struct {
  ktm_real exact;
  ktm_real all_flows, own_flow;
  ktm_real own_flow_chains; /* those of own_flow, without interference between quark lines */
  ktm_real own_chain;
} ktm_squares;

KTM_KERNEL ktm_real beam_average(const ktm_electroweak *ew, const ktm_real *by_lepton,
                                 int mirrored) {
  return lane_constant(ew->beam_weight[mirrored]) * by_lepton[0] +
         lane_constant(ew->beam_weight[!mirrored]) * by_lepton[1];
}

KTM_KERNEL ktm_complex line_coupling(const ktm_electroweak *ew, ktm_real s, ktm_real flavour,
                                     int chirality, int mirrored, int lepton) {
  ktm_complex coupling = boson_exchange(ew, s, flavour, lepton ^ mirrored, chirality ^ mirrored);
  return complex_of(coupling.re, mirrored ? -coupling.im : coupling.im);
}

/* One massless line: the couplings factor out, and both halves share one colour sum. */
KTM_KERNEL ktm_squares single_line_squares(const ktm_amplitude_plan *plan,
                                           const ktm_electroweak *ew, ktm_real s, ktm_real flavour,
                                           ktm_team team) {
  const ktm_real zero = lane_of(0);
  ktm_real exact[2] = {zero, zero}, all[2] = {zero, zero}, own[2] = {zero, zero};
  const ktm_vectors vectors = {team_cells(team, plan->partial_cell), (uint32_t)plan->helicities,
                               2 * (uint32_t)plan->flows};
  const ktm_loop_part part = part_of_loops(team, plan->flows);
  for (size_t helicity = part.first_outer; helicity < vectors.count; helicity += part.outer_step) {
    const ktm_cells vector = cells_from(vectors.first, helicity * vectors.spacing);
    if (part.first_inner == 0) {
      own[0] += complex_norm(load_cell(vector, 2 * (size_t)plan->plain_flow));
      own[1] += complex_norm(load_cell(vector, 2 * (size_t)plan->plain_flow + 1));
    }
    for (size_t flow = part.first_inner; flow < (size_t)plan->flows; flow += part.inner_step) {
      all[0] += complex_norm(load_cell(vector, 2 * flow));
      all[1] += complex_norm(load_cell(vector, 2 * flow + 1));
    }
    /* A processor overlaps this with the sums above. */
    if (!KTM_TEAMS) add_colour_sum(plan, vector, exact);
  }
  if (KTM_TEAMS) add_colour_sums(plan, team, vectors, exact);
  const ktm_real once = lane_of(team.rank == 0);
  ktm_squares squares = {zero, zero, zero, once, once};
  KTM_UNROLL
  for (int i = 0; i < 4; i++) {
    int mirrored = i / 2, lepton = i % 2;
    ktm_real strength = lane_constant(ew->beam_weight[lepton ^ mirrored]) *
                        complex_norm(line_coupling(ew, s, flavour, KTM_LEFT, mirrored, lepton));
    squares.exact += strength * exact[lepton];
    squares.all_flows += strength * all[lepton];
    squares.own_flow += strength * own[lepton];
  }
  return squares;
}

KTM_KERNEL void store_couplings(const ktm_amplitude_plan *plan, const ktm_electroweak *ew,
                                ktm_real s, ktm_cells cells) {
  for (size_t line = 0; line < (size_t)plan->pairs; line++) {
    ktm_real flavour = load_sorted(plan, cells, 2 * line).flavour;
    KTM_UNROLL
    for (int i = 0; i < 8; i++)
      store_cell(cells, plan->coupling_cell + 8 * line + i,
                 line_coupling(ew, s, flavour, i / 4, i / 2 % 2, i % 2));
  }
}

/* The lanes whose flavours allow a pairing. */
KTM_KERNEL ktm_mask pairing_allowed(const ktm_amplitude_plan *plan, const ktm_pairing *pairing,
                                    ktm_cells cells) {
  ktm_mask allowed = lane_true();
  for (int antiquark = 1; antiquark < 2 * plan->pairs; antiquark += 2)
    allowed &= load_sorted(plan, cells, antiquark).flavour ==
               load_sorted(plan, cells, pairing->position[antiquark] - 1).flavour;
  return allowed;
}

/* One colour flow and helicity with its couplings, by [mirrored][lepton chirality]. */
typedef struct {
  ktm_complex value[4];
} ktm_coupled;

KTM_KERNEL ktm_real coupled_square(const ktm_electroweak *ew, ktm_coupled amplitude) {
  ktm_real norm[4];
  KTM_UNROLL
  for (int i = 0; i < 4; i++)
    norm[i] = complex_norm(amplitude.value[i]);
  return beam_average(ew, norm, 0) + beam_average(ew, norm + 2, 1);
}

/* The boson on the lines from `line` up to `end`. `partial` is the flow's cell for line 0. */
KTM_KERNEL ktm_coupled couple_lines(const ktm_amplitude_plan *plan, ktm_cells cells,
                                    ktm_cells partial, uint32_t helicity_word, int line, int end) {
  ktm_coupled sum = {{empty_sum(), empty_sum(), empty_sum(), empty_sum()}};
  for (int source = line << plan->massive; source < end << plan->massive; source++) {
    int chiral_line = plan->massive ? source : 2 * source + (int)(helicity_word >> 2 * source & 1);
    ktm_cells couplings = cells_from(cells, plan->coupling_cell + 4 * (size_t)chiral_line);
    ktm_cells amplitudes = cells_from(partial, 2 * (size_t)plan->flows * source);
    KTM_UNROLL
    for (int i = 0; i < 4; i++)
      sum.value[i] =
          add_product(sum.value[i], load_cell(couplings, i), load_cell(amplitudes, i % 2));
  }
  return sum;
}

/* A select, because a pairing may be singular in the lanes that do not have it. */
KTM_KERNEL void add_to_total(ktm_cells total, size_t vector_cells, ktm_coupled amplitude,
                             ktm_mask allowed, ktm_real sign) {
  KTM_UNROLL
  for (int i = 0; i < 4; i++) {
    size_t cell = i / 2 * vector_cells + i % 2;
    ktm_complex term = complex_of(lane_keep(allowed, amplitude.value[i].re),
                                  lane_keep(allowed, amplitude.value[i].im));
    store_cell(total, cell, add_scaled(load_cell(total, cell), sign, term));
  }
}

/* Adds the tape's output for one pairing to the totals and to the leading-colour squares. */
KTM_KERNEL void add_pairing(const ktm_amplitude_plan *plan, ktm_real pattern,
                            const ktm_electroweak *ew, int pairing, ktm_mask allowed, ktm_team team,
                            ktm_squares *squares) {
  const ktm_cells cells = team.cells, totals = team_cells(team, plan->total_cell);
  const ktm_cells partials = team_cells(team, plan->partial_cell);
  const ktm_loop_part part = part_of_loops(team, plan->flows);
  const uint32_t *flow_map = KTM_PLAN_ARRAY(uint32_t, plan, flow_map) + pairing * plan->flows;
  const uint32_t *row_map = KTM_PLAN_ARRAY(uint32_t, plan, row_map) + pairing * plan->helicities;
  const ktm_flow_role *roles = KTM_PLAN_ARRAY(ktm_flow_role, plan, flow);
  const ktm_real sign = lane_of(KTM_PLAN_ARRAY(ktm_pairing, plan, pairing)[pairing].sign);
  const size_t vector = 2 * (size_t)plan->flows, sources = (size_t)plan->pairs << plan->massive;
  for (size_t helicity = part.first_outer; helicity < (size_t)plan->helicities;
       helicity += part.outer_step) {
    uint32_t word = KTM_PLAN_ARRAY(uint32_t, plan, helicity_word)[helicity];
    ktm_cells row = cells_from(totals, 2 * vector * row_map[helicity]);
    ktm_cells partial = cells_from(partials, helicity * sources * vector + 2 * part.first_inner);
    for (int flow = (int)part.first_inner; flow < plan->flows;
         flow += (int)part.inner_step, partial = cells_from(partial, 2 * part.inner_step)) {
      ktm_coupled amplitude = couple_lines(plan, cells, partial, word, 0, plan->pairs);
      add_to_total(cells_from(row, 2 * (size_t)flow_map[flow]), vector, amplitude, allowed, sign);
      if (!roles[flow].leading) continue;
      ktm_real weight = coupled_square(ew, amplitude);
      squares->all_flows += lane_keep(allowed, weight);
      if (roles[flow_map[flow]].pattern < 0) continue;
      ktm_mask own = allowed & (pattern == lane_of(roles[flow_map[flow]].pattern));
      if (!lane_any(own)) continue;
      squares->own_flow += lane_keep(own, weight);
      for (int line = 0; line < plan->pairs; line++) {
        weight = coupled_square(ew, couple_lines(plan, cells, partial, word, line, line + 1));
        squares->own_flow_chains += lane_keep(own, weight);
        if (pairing == 0 && line == 0) squares->own_chain += lane_keep(own, weight);
      }
    }
  }
}

KTM_KERNEL void clear_totals(const ktm_amplitude_plan *plan, ktm_team team, int row, int end) {
  const ktm_cells totals = team_cells(team, plan->total_cell);
  const size_t row_cells = 4 * (size_t)plan->flows;
  for (size_t cell = row * row_cells + team.rank; cell < end * row_cells; cell += team.size)
    store_cell(totals, cell, complex_of_real(lane_of(0)));
}

KTM_KERNEL ktm_real square_totals(const ktm_amplitude_plan *plan, const ktm_electroweak *ew,
                                  ktm_team team, int rows) {
  const ktm_cells totals = team_cells(team, plan->total_cell);
  ktm_real exact = lane_of(0);
  for (int mirrored = 0; mirrored < 2; mirrored++) {
    const ktm_vectors vectors = {cells_from(totals, 2 * (size_t)plan->flows * mirrored),
                                 (uint32_t)rows, 4 * (uint32_t)plan->flows};
    ktm_real sum[2] = {lane_of(0), lane_of(0)};
    add_colour_sums(plan, team, vectors, sum);
    exact += beam_average(ew, sum, mirrored);
  }
  return exact;
}

KTM_KERNEL ktm_squares add_up_squares(const ktm_amplitude_plan *plan, ktm_team team,
                                      ktm_squares part) {
  ktm_real sum[KTM_TEAM_SUMS] = {part.exact, part.all_flows, part.own_flow, part.own_flow_chains,
                                 part.own_chain};
  team_sum(team, team_cells(team, plan->work_cell), sum, KTM_TEAM_SUMS);
  const ktm_squares squares = {sum[0], sum[1], sum[2], sum[3], sum[4]};
  return squares;
}

#endif
