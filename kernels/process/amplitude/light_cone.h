/* The tape's input: momenta in light-cone components, p+- = E +- p.n.
 *
 * The gauge axis n is perpendicular to the beam, which makes the lepton's current a constant.
 * The frame is (-beam, n x beam, n): with this handedness, chirality 0 is left. */
#ifndef KTM_KERNELS_PROCESS_AMPLITUDE_LIGHT_CONE_H
#define KTM_KERNELS_PROCESS_AMPLITUDE_LIGHT_CONE_H

#include "kernels/process/amplitude/chain.h"
#include "kernels/process/amplitude/team.h"

typedef struct {
  ktm_real x, y;
} ktm_gauge_axis;

KTM_KERNEL ktm_real plus_component(ktm_vec4 p, ktm_gauge_axis n) {
  return p.e + n.x * p.p.x + n.y * p.p.y;
}

/* The gauge is singular where a p+ vanishes, so each lane takes the axis with the largest product
 * of them. That product is a trigonometric polynomial of degree `partons`: its mean over
 * partons + 1 evenly spaced axes is its mean over all, at least the product of the E / 2. */
KTM_KERNEL ktm_gauge_axis safest_gauge_axis(const ktm_amplitude_plan *plan, ktm_cells cells) {
  ktm_gauge_axis best = {lane_of(1), lane_of(0)};
  ktm_real largest = lane_of(0);
  for (int i = 0; i <= plan->partons; i++) {
    ktm_gauge_axis n = {lane_of(plan->gauge_axis[i][0]), lane_of(plan->gauge_axis[i][1])};
    ktm_real product = lane_of(1);
    for (int parton = 0; parton < plan->partons; parton++)
      product *= plus_component(load_sorted(plan, cells, parton).momentum, n);
    best.x = lane_select(product > largest, n.x, best.x);
    best.y = lane_select(product > largest, n.y, best.y);
    largest = lane_max(product, largest);
  }
  return best;
}

KTM_KERNEL void store_parton(ktm_cells parton, ktm_vec4 p, ktm_real mass, ktm_gauge_axis n) {
  ktm_real plus = plus_component(p, n), inverse = 1 / plus;
  ktm_complex transverse = complex_of(-p.p.z, n.y * p.p.x - n.x * p.p.y);
  store_cell(parton, KTM_CELL_PLUS, complex_of_real(plus));
  store_cell(parton, KTM_CELL_MINUS,
             complex_of_real((complex_norm(transverse) + square(mass)) * inverse));
  store_cell(parton, KTM_CELL_TRANSVERSE, transverse);
  store_cell(parton, KTM_CELL_SLOPE, complex_of(transverse.re * inverse, transverse.im * inverse));
  store_cell(parton, KTM_CELL_INVERSE_PLUS, complex_of_real(inverse));
  store_cell(parton, KTM_CELL_MASS, complex_of_real(mass));
}

KTM_KERNEL ktm_real mass_slope2(ktm_cells parton) {
  return square(load_cell(parton, KTM_CELL_MASS).re * load_cell(parton, KTM_CELL_INVERSE_PLUS).re);
}

/* 2 p_a.p_b as a sum of squares, which stays accurate at small angles. */
KTM_KERNEL ktm_real pair_invariant(ktm_cells a, ktm_cells b, int massive) {
  ktm_real distance2 = complex_norm(
      add_scaled(load_cell(a, KTM_CELL_SLOPE), lane_of(-1), load_cell(b, KTM_CELL_SLOPE)));
  if (massive) distance2 += mass_slope2(a) + mass_slope2(b);
  return load_cell(a, KTM_CELL_PLUS).re * load_cell(b, KTM_CELL_PLUS).re * distance2;
}

KTM_KERNEL void store_tape_input(const ktm_amplitude_plan *plan, const ktm_pairing *pairing,
                                 const ktm_electroweak *ew, ktm_gauge_axis n, ktm_team team) {
  const ktm_cells cells = team.cells;
  if (team.rank == 0) {
    store_cell(cells, KTM_CELL_ONE, complex_of_real(lane_of(1)));
    store_cell(cells, KTM_CELL_HALF, complex_of_real(lane_of(KTM_C(0.5))));
    store_cell(cells, KTM_CELL_SINGLET, complex_of_real(lane_of(KTM_C(-1 / KTM_CA))));
  }
  for (int i = (int)team.rank; i < plan->partons; i += (int)team.size) {
    ktm_sorted_parton parton = load_sorted(plan, cells, i);
    ktm_real mass = plan->massive ? lane_gather(ew->mass, parton.flavour) : lane_of(0);
    store_parton(cells_from(cells, KTM_PARTON_CELL(pairing->position[i], 0)), parton.momentum, mass,
                 n);
  }
  team_wait();
  for (int i = 1 + (int)team.rank; i < plan->partons; i += (int)team.size)
    for (int j = 0; j < i; j++) {
      ktm_real invariant = pair_invariant(cells_from(cells, KTM_PARTON_CELL(i, 0)),
                                          cells_from(cells, KTM_PARTON_CELL(j, 0)), plan->massive);
      store_cell(cells, KTM_INVARIANT_CELL(plan->partons, i, j), complex_of_real(invariant));
    }
  team_wait();
}

#endif
