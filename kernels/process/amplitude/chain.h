/* Sorts a state from chain order (kernels/event/hard_event.h) into a plan's order. Where the pairs
 * sit in the chain differs from lane to lane. */
#ifndef KTM_KERNELS_PROCESS_AMPLITUDE_CHAIN_H
#define KTM_KERNELS_PROCESS_AMPLITUDE_CHAIN_H

#include "kernels/event/state.h"
#include "kernels/process/amplitude/cells.h"

typedef struct {
  ktm_vec4 momentum;
  ktm_real flavour; /* 0 for a gluon */
} ktm_sorted_parton;

KTM_KERNEL void store_sorted(const ktm_amplitude_plan *plan, ktm_cells cells, size_t parton,
                             ktm_vec4 p, ktm_real id) {
  ktm_cells at = cells_from(cells, plan->state_cell + KTM_STATE_CELLS_PER_PARTON * parton);
  store_cell(at, 0, complex_of(p.e, p.p.z));
  store_cell(at, 1, complex_of(p.p.x, p.p.y));
  store_cell(at, 2, complex_of_real(lane_keep(id < KTM_C(KTM_GLUON), lane_abs(id))));
}

KTM_KERNEL ktm_sorted_parton load_sorted(const ktm_amplitude_plan *plan, ktm_cells cells,
                                         size_t parton) {
  ktm_cells at = cells_from(cells, plan->state_cell + KTM_STATE_CELLS_PER_PARTON * parton);
  ktm_complex along = load_cell(at, 0), across = load_cell(at, 1);
  ktm_sorted_parton sorted = {vec4(along.re, vec3(across.re, across.im, along.im)),
                              load_cell(at, 2).re};
  return sorted;
}

/* Numbers pairs and gluons as they come. The loops over slots are unrolled, so that a GPU keeps
 * the state in registers. */
KTM_KERNEL void number_partons(const ktm_amplitude_plan *plan, const ktm_state *state,
                               ktm_real *number) {
  ktm_real quark = lane_of(0), gluon = lane_of(2 * plan->pairs - 1);
  KTM_UNROLL
  for (int slot = 1; slot < KTM_MAX_PARTONS - 1; slot++) {
    number[slot] = lane_of(0);
    if (slot >= plan->partons - 1) continue;
    ktm_mask is_gluon = state->id[slot] == KTM_C(KTM_GLUON), opens_pair = state->id[slot] < 0;
    gluon += lane_keep(is_gluon, lane_of(1));
    quark += lane_keep(opens_pair, lane_of(2));
    number[slot] = lane_select(is_gluon, gluon, lane_select(opens_pair, quark + 1, quark));
  }
}

/* Returns the chain's pattern: bit j is set if the inner slot j holds an antiquark. */
KTM_KERNEL ktm_real sort_partons(const ktm_amplitude_plan *plan, const ktm_state *state,
                                 ktm_cells cells) {
  ktm_real pattern = lane_of(0), number[KTM_MAX_PARTONS];
  KTM_UNROLL
  for (int slot = 0; slot < KTM_MAX_PARTONS; slot++) {
    if (slot >= plan->partons) continue;
    int last = slot == plan->partons - 1;
    /* The places that the partons have if there is one pair. */
    store_sorted(plan, cells, slot == 0 ? 0 : (last ? 1 : slot + 1), state->momentum[slot],
                 state->id[slot]);
    if (!last) pattern += lane_keep(state->id[slot] < 0, lane_of(1 << slot));
  }
  if (plan->pairs == 1) return pattern;

  number_partons(plan, state, number);
  for (int parton = 2; parton < plan->partons; parton++) {
    ktm_vec4 p = state->momentum[1];
    ktm_real id = state->id[1];
    KTM_UNROLL
    for (int slot = 2; slot < KTM_MAX_PARTONS - 1; slot++) {
      if (slot >= plan->partons - 1) continue;
      ktm_mask here = number[slot] == lane_of(parton);
      p = select4(here, state->momentum[slot], p);
      id = lane_select(here, state->id[slot], id);
    }
    store_sorted(plan, cells, parton, p, id);
  }
  return pattern;
}

#endif
