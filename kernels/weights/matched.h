/* The weight of the matched scheme: the shower's own couplings at the nodes, times the probability
 * that no line of the tree radiates above the veto. The lines are those that the truncated shower
 * evolves (host/shower/history.h). docs/shower.md describes the scheme. */
#ifndef KTM_KERNELS_WEIGHTS_MATCHED_H
#define KTM_KERNELS_WEIGHTS_MATCHED_H

#include "kernels/event/state.h"
#include "kernels/weights/branching.h"
#include "kernels/weights/coupling_table.h"
#include "kernels/weights/tables.h"

/* Gluon, light quark, c and b. */
enum { KTM_LINE_KINDS = 4 };

/* Point i of the grid is at energy = veto exp((i - 1) step), and point j at angle = 2 exp(-j step).
 * This step puts a point at the right angle, where the quark's probability has a kink. */
#define KTM_MATCHED_STEP (0.69314718055994531 / 4)
/* Slice k is for the veto Q1 exp(k step). */
#define KTM_MATCHED_VETO_STEP 0.3
/* The typical kT of an absorbed gluon, over the veto. */
#define KTM_ABSORBED_KT 1.5
/* Over the veto: 1 / sqrt 2, with which a gluon at a right angle has the veto's kT. */
#define KTM_LEAST_ABSORBED_ENERGY 0.70711

/* The exponents follow: the mean number of branchings above the veto and below an angle, as
 * ktm_constant [slices][KTM_LINE_KINDS][points of energy][points of angle]. */
typedef struct {
  ktm_weight_tables header;
  int points, slices;
  int highest_partons; /* the multiplicity that is vetoed at its softest node, or 0 */
  ktm_constant merging_scale, absorbed_coupling;
  ktm_constant missing_mass[KTM_FLAVOURS + 1]; /* that the shower has and the amplitudes lack */
  ktm_coupling_table coupling;
} ktm_matched_tables;

typedef struct {
  int moved; /* above Q1 */
  ktm_real inverse_scale;
  ktm_real alpha_s; /* of a typical absorbed gluon */
  ktm_grid_place slice;
} ktm_veto;

/* The part of the table for one line. */
typedef struct {
  ktm_real first, fraction;
} ktm_exponent_row;

KTM_KERNEL ktm_veto veto_of(const ktm_matched_tables *tables, const ktm_state *state,
                            const ktm_tree *tree, int partons) {
  ktm_real inverse = lane_of(1 / KTM_VALUE(tables->merging_scale));
  ktm_veto veto = {partons == tables->highest_partons,
                   inverse,
                   lane_constant(tables->absorbed_coupling),
                   {lane_of(0), lane_of(0)}};
  if (!veto.moved) return veto;
  ktm_real softest2 = square(state->energy);
  for (int i = 0; i < partons - 2; i++)
    softest2 = lane_min(softest2, tree->node[i].scale2);
  ktm_real ratio = lane_max(lane_sqrt(softest2) * inverse, lane_of(1));
  veto.inverse_scale = inverse / ratio;
  veto.alpha_s = coupling_at(&tables->coupling, KTM_C(KTM_ABSORBED_KT) / veto.inverse_scale);
  veto.slice = grid_place(lane_log(ratio) * KTM_C(1 / KTM_MATCHED_VETO_STEP), tables->slices);
  return veto;
}

KTM_KERNEL ktm_exponent_row exponent_row(const ktm_matched_tables *tables, const ktm_veto *veto,
                                         ktm_real flavour, ktm_real energy) {
  ktm_real kind = lane_clamp(flavour - (KTM_CHARM - 2), lane_of(1), lane_of(KTM_LINE_KINDS - 1));
  kind = lane_keep(flavour > 0, lane_floor(kind));
  ktm_real position = 1 + lane_log(energy * veto->inverse_scale) * KTM_C(1 / KTM_MATCHED_STEP);
  ktm_grid_place place = grid_place(position, tables->points);
  ktm_scalar points = KTM_C(tables->points);
  ktm_exponent_row row = {
      ((veto->slice.index * KTM_C(KTM_LINE_KINDS) + kind) * points + place.index) * points,
      place.fraction};
  return row;
}

KTM_KERNEL ktm_real interpolate_slice(const ktm_constant *slice, int points,
                                      ktm_real energy_fraction, ktm_grid_place place) {
  ktm_real below = interpolate(slice, place);
  return below + energy_fraction * (interpolate(slice + points, place) - below);
}

KTM_KERNEL ktm_real exponent_below(const ktm_matched_tables *tables, const ktm_veto *veto,
                                   ktm_exponent_row row, ktm_real angle2) {
  const ktm_constant *exponents = (const ktm_constant *)(tables + 1);
  int points = tables->points;
  ktm_real narrowing = lane_log(angle2 * KTM_C(1.0 / KTM_WIDEST_ANGLE2));
  ktm_grid_place place = grid_place(narrowing * KTM_C(-0.5 / KTM_MATCHED_STEP), points);
  place.index += row.first;
  ktm_real exponent = interpolate_slice(exponents, points, row.fraction, place);
  if (!veto->moved) return exponent;
  const ktm_constant *above = exponents + KTM_LINE_KINDS * points * points;
  return exponent +
         veto->slice.fraction * (interpolate_slice(above, points, row.fraction, place) - exponent);
}

/* The tables count every gluon above the veto, but the shower keeps those that a hard parton
 * absorbs. This is a fit to their number for each node, good to 0.02. Such a gluon has less energy
 * than the node's softer daughter. */
KTM_KERNEL ktm_real absorbed_at_node(const ktm_veto *veto, const ktm_lane_node *node) {
  ktm_real softer = lane_min(node->kept_energy, node->removed_energy) * veto->inverse_scale;
  return KTM_C(KTM_ABSORBED_GLUONS_PER_NODE) * veto->alpha_s *
         lane_max(1 - KTM_C(KTM_LEAST_ABSORBED_ENERGY) / softer, lane_of(0));
}

/* The shower's factor for g -> Q Qbar holds for a fast pair in a narrow cone. Amplitudes also make
 * slow and wide ones, for which two more effects of the mass count. Phase space shrinks by the
 * product of the velocities. And the gluon's virtuality q^2 grows, so it is emitted less often, as
 * 1 / (kT^2 + q^2). `cone2` is the angle2 that its line started at. */
KTM_KERNEL ktm_real slow_pair_suppression(ktm_real mass, const ktm_lane_node *node,
                                          ktm_real cone2) {
  ktm_real a = node->kept_energy, b = node->removed_energy, mass2 = square(mass);
  ktm_real velocities =
      lane_sqrt(lane_max(a * a - mass2, lane_of(0)) * lane_max(b * b - mass2, lane_of(0))) /
      (a * b);
  ktm_real massless = square(a + b) * cone2 + a * b * node->angle2;
  return velocities * massless / (massless + mass2 * square(a + b) / (a * b));
}

/* What the masses that only the shower knows do to a node. */
KTM_KERNEL ktm_real mass_factor(const ktm_matched_tables *tables, const ktm_lane_node *node,
                                ktm_real reached) {
  ktm_real flavour = lane_clamp(node->flavour, lane_of(0), lane_of(KTM_FLAVOURS));
  ktm_real mass = lane_gather(tables->missing_mass, flavour);
  ktm_real energy = node->kept_energy + node->removed_energy, z = node->kept_energy / energy;
  ktm_real factor = dead_cone(mass, energy, z, node->angle2);
  ktm_mask splits = node->kind == KTM_C(KTM_G_TO_QQ);
  if (!lane_any(splits)) return factor;
  return lane_select(splits,
                     pair_suppression(mass, energy, z, node->angle2) *
                         slow_pair_suppression(mass, node, reached),
                     factor);
}

/* Walks from the last node to the partons. start[i] is the angle2 that parton i's line has reached.
 */
KTM_KERNEL ktm_real matched_weight(const ktm_matched_tables *tables, const ktm_state *state,
                                   const ktm_tree *tree, int partons) {
  KTM_ASSERT(tables->header.form == KTM_WEIGHT_MATCHED && partons >= 2 &&
             partons <= KTM_MAX_PARTONS);
  ktm_veto veto = veto_of(tables, state, tree, partons);
  ktm_real start[KTM_MAX_PARTONS], weight = lane_of(1), exponent = lane_of(0);
  for (int i = 0; i < KTM_MAX_PARTONS; i++)
    start[i] = lane_of(KTM_WIDEST_ANGLE2);
  for (int k = partons - 3; k >= 0; k--) {
    const ktm_lane_node *node = &tree->node[k];
    ktm_real reached = start[0], energy = node->kept_energy + node->removed_energy;
    for (int i = 1; i < partons; i++)
      reached = lane_select(node->kept == KTM_C(i), start[i], reached);
    ktm_real flavour = lane_keep(node->kind == KTM_C(KTM_Q_TO_QG), node->flavour);
    ktm_exponent_row row = exponent_row(tables, &veto, flavour, energy);
    exponent += exponent_below(tables, &veto, row, reached) -
                exponent_below(tables, &veto, row, lane_min(reached, node->angle2)) -
                absorbed_at_node(&veto, node);
    weight *= coupling_at(&tables->coupling, lane_sqrt(node->scale2)) *
              mass_factor(tables, node, reached);
    ktm_daughter_angles starts = daughter_angles(node->kind != KTM_C(KTM_G_TO_QQ), reached,
                                                 node->removed_energy / energy, node->angle2);
    for (int i = 0; i < partons; i++)
      start[i] = lane_select(node->kept == KTM_C(i), starts.kept,
                             lane_select(node->removed == KTM_C(i), starts.emitted, start[i]));
  }
  for (int i = 0; i < partons; i++) {
    ktm_real flavour = lane_keep(state->id[i] < KTM_C(KTM_GLUON), lane_abs(state->id[i]));
    ktm_exponent_row row = exponent_row(tables, &veto, flavour, state->momentum[i].e);
    exponent += exponent_below(tables, &veto, row, start[i]);
  }
  return weight * lane_exp(-exponent);
}

#endif
