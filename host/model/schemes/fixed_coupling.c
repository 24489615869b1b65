/* alpha_s(Q1) at every node and throughout the Sudakov factors. */
#include "host/model/schemes/scheme.h"

static ktm_status build(const ktm_scheme_request *request, ktm_weight_tables **tables,
                        ktm_error *error) {
  ktm_nll_recipe recipe = ktm_ckkw_recipe(request);
  KTM_TRY(ktm_nll_check_scale(&recipe.nll, recipe.merging_scale, error));
  recipe.nll.fixed_alpha_s = ktm_nll_coupling(&recipe.nll, recipe.merging_scale);
  return ktm_nll_tables_alloc(&recipe, tables, error);
}

const ktm_scheme ktm_scheme_fixed_coupling = {.name = "ckkw-fixed-coupling", .tables = build};
