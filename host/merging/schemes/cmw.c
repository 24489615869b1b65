/* The bremsstrahlung coupling, at the nodes and in the Sudakov factors. */
#include "host/merging/schemes/scheme.h"

static ktm_status build(const ktm_scheme_request *request, ktm_weight_tables **tables,
                        ktm_error *error) {
  ktm_nll_table_spec spec = ktm_ckkw_table_spec(request);
  spec.nll.cmw = true;
  return ktm_nll_tables_alloc(&spec, tables, error);
}

const ktm_scheme ktm_scheme_cmw = {.name = "ckkw-cmw", .tables = build};
