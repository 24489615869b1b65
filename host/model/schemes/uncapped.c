/* Sudakov factors that may exceed 1. */
#include "host/model/schemes/scheme.h"

static ktm_status build(const ktm_scheme_request *request, ktm_weight_tables **tables,
                        ktm_error *error) {
  ktm_nll_recipe recipe = ktm_ckkw_recipe(request);
  recipe.sudakov = KTM_SUDAKOV_UNCAPPED;
  return ktm_nll_tables_alloc(&recipe, tables, error);
}

const ktm_scheme ktm_scheme_uncapped = {.name = "ckkw-uncapped", .tables = build};
