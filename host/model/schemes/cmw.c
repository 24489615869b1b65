/* The bremsstrahlung coupling, at the nodes and in the Sudakov factors. */
#include "host/model/schemes/scheme.h"

static ktm_status build(const ktm_scheme_request *request, ktm_weight_tables **tables,
                        ktm_error *error) {
  ktm_nll_recipe recipe = ktm_ckkw_recipe(request);
  recipe.nll.cmw = true;
  return ktm_nll_tables_alloc(&recipe, tables, error);
}

const ktm_scheme ktm_scheme_cmw = {.name = "ckkw-cmw", .tables = build};
