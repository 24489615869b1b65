/* The coupling weight alone. */
#include "host/merging/schemes/scheme.h"

static ktm_status build(const ktm_scheme_request *request, ktm_weight_tables **tables,
                        ktm_error *error) {
  ktm_nll_table_spec spec = ktm_ckkw_table_spec(request);
  spec.sudakov = KTM_SUDAKOV_NONE;
  return ktm_nll_tables_alloc(&spec, tables, error);
}

const ktm_scheme ktm_scheme_no_sudakov = {.name = "ckkw-no-sudakov", .tables = build};
