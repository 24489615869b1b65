/* The coupling weight alone. */
#include "host/model/schemes/scheme.h"

static ktm_status build(const ktm_scheme_request *request, ktm_weight_tables **tables,
                        ktm_error *error) {
  ktm_nll_recipe recipe = ktm_ckkw_recipe(request);
  recipe.sudakov = KTM_SUDAKOV_NONE;
  return ktm_nll_tables_alloc(&recipe, tables, error);
}

const ktm_scheme ktm_scheme_no_sudakov = {.name = "ckkw-no-sudakov", .tables = build};
