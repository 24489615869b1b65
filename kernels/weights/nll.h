/* Coupling and Sudakov weights of hep-ph/0109231, section 2.3, steps 4 and 5.
 *
 * Along the tree the ratios of step 5 cancel. What is left is Delta_q(Q)^2, a factor Delta_g(q)
 * for each node that emits a gluon, and Delta_q(q)^2 / Delta_g(q) for each g -> q qbar. This holds
 * for unordered nodes too. Every series is in x = ln(q / Q1). */
#ifndef KTM_KERNELS_WEIGHTS_NLL_H
#define KTM_KERNELS_WEIGHTS_NLL_H

#include "kernels/event/cluster.h"
#include "kernels/weights/series.h"
#include "kernels/weights/tables.h"

typedef struct {
  ktm_constant colour; /* q Gamma(q, Q) grows as colour alpha_s(q) ln Q */
  ktm_constant floor;  /* of the exponent: 0 caps Delta at 1 */
  ktm_series exponent; /* -ln Delta(Q1, q) */
} ktm_sudakov;

typedef struct {
  ktm_weight_tables header;
  ktm_constant inverse_merging_scale2;
  ktm_constant node_shift; /* ln of a factor on every nodal scale */
  int highest_partons;     /* the multiplicity whose factors end at the softest node, or 0 */
  int massive_flavours;    /* how many entries of `massive` are in use */
  int has_root_exponent;   /* every state has the same quark factors, and this is their exponent */
  ktm_constant root_exponent;
  ktm_series coupling, coupling_integral;
  ktm_sudakov gluon, light_quark;
  struct {
    ktm_constant flavour;
    ktm_sudakov sudakov;
  } massive[2];
} ktm_nll_tables;

/* Where the Sudakov factors end: at Q1 unless `moved`. */
typedef struct {
  int moved;
  ktm_real x, coupling_integral;
} ktm_sudakov_end;

KTM_KERNEL ktm_real log_scale(const ktm_nll_tables *tables, ktm_real scale2) {
  return KTM_C(0.5) * lane_log(scale2 * lane_constant(tables->inverse_merging_scale2));
}

KTM_KERNEL ktm_sudakov_end sudakov_end(const ktm_nll_tables *tables, const ktm_state *state,
                                       const ktm_tree *tree, int partons) {
  ktm_sudakov_end end = {partons == tables->highest_partons, lane_of(0), lane_of(0)};
  if (!end.moved) return end;
  ktm_real softest2 = square(state->energy);
  for (int i = 0; i < partons - 2; i++)
    softest2 = lane_min(softest2, tree->node[i].scale2);
  end.x = lane_max(log_scale(tables, softest2), lane_of(0));
  end.coupling_integral = series_at(&tables->coupling_integral, end.x);
  return end;
}

/* -ln Delta(end, q). Gamma is linear in the logarithm of the upper scale, so the part of the
 * integral below a moved end follows from two functions of that end alone. */
KTM_KERNEL ktm_real sudakov_exponent(const ktm_sudakov *sudakov, ktm_sudakov_end end, ktm_real x) {
  ktm_real exponent = series_at(&sudakov->exponent, x);
  if (end.moved)
    exponent -= series_at(&sudakov->exponent, end.x) +
                (x - end.x) * lane_constant(sudakov->colour) * end.coupling_integral;
  return lane_max(exponent, lane_constant(sudakov->floor));
}

KTM_KERNEL ktm_real quark_exponent(const ktm_nll_tables *tables, ktm_sudakov_end end, ktm_real x,
                                   ktm_real flavour) {
  ktm_real exponent = sudakov_exponent(&tables->light_quark, end, x);
  KTM_ROLLED
  for (int i = 0; i < tables->massive_flavours; i++) {
    ktm_mask massive = flavour == lane_constant(tables->massive[i].flavour);
    if (lane_any(massive))
      exponent =
          lane_select(massive, sudakov_exponent(&tables->massive[i].sudakov, end, x), exponent);
  }
  return exponent;
}

KTM_KERNEL ktm_real nll_weight(const ktm_nll_tables *tables, const ktm_state *state,
                               const ktm_tree *tree, int partons) {
  KTM_ASSERT(tables->header.form == KTM_WEIGHT_NLL && partons >= 2 && partons <= KTM_MAX_PARTONS);
  ktm_sudakov_end end = sudakov_end(tables, state, tree, partons);
  ktm_real couplings = lane_of(1), exponent = lane_constant(tables->root_exponent);
  if (end.moved || !tables->has_root_exponent)
    exponent = 2 * quark_exponent(tables, end, log_scale(tables, square(state->energy)),
                                  root_flavour(state, tree, partons));
  KTM_ROLLED
  for (int i = 0; i < partons - 2; i++) {
    const ktm_lane_node *node = &tree->node[i];
    ktm_real x = lane_max(log_scale(tables, node->scale2), end.x);
    x = lane_max(x + lane_constant(tables->node_shift), end.x);
    couplings *= series_at(&tables->coupling, x);
    ktm_real factor = sudakov_exponent(&tables->gluon, end, x);
    ktm_mask splits = node->kind == KTM_C(KTM_G_TO_QQ);
    if (lane_any(splits))
      factor =
          lane_select(splits, 2 * quark_exponent(tables, end, x, node->flavour) - factor, factor);
    exponent += factor;
  }
  return couplings * lane_exp(-exponent);
}

#endif
