/* The weight that a scheme gives to a matrix-element state. */
#ifndef KTM_KERNELS_WEIGHTS_WEIGHTS_H
#define KTM_KERNELS_WEIGHTS_WEIGHTS_H

#include "kernels/weights/matched.h"
#include "kernels/weights/nll.h"

typedef struct {
  ktm_weight_tables header;
  ktm_constant by_partons[KTM_MAX_PARTONS + 1];
} ktm_constant_tables;

/* The product of alpha_s at every node and of all Sudakov factors. Lanes may hold garbage. */
KTM_KERNEL ktm_real scheme_weight(const ktm_weight_tables *tables, const ktm_state *state,
                                  const ktm_tree *tree, int partons) {
  KTM_ASSERT(partons >= 0 && partons <= KTM_MAX_PARTONS);
  if (tables->form == KTM_WEIGHT_MATCHED)
    return matched_weight((const ktm_matched_tables *)tables, state, tree, partons);
  if (tables->form == KTM_WEIGHT_NLL)
    return nll_weight((const ktm_nll_tables *)tables, state, tree, partons);
  KTM_ASSERT(tables->form == KTM_WEIGHT_CONSTANT);
  return lane_constant(((const ktm_constant_tables *)tables)->by_partons[partons]);
}

#endif
