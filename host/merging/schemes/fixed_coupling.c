/* alpha_s(Q1) at every node and throughout the Sudakov factors. */
#include "host/merging/schemes/scheme.h"

static ktm_status build(const ktm_scheme_request *request, ktm_weight_tables **tables,
                        ktm_error *error) {
  ktm_nll_table_spec spec = ktm_ckkw_table_spec(request);
  KTM_TRY(ktm_nll_check_scale(&spec.nll, spec.merging_scale, error));
  spec.nll.fixed_alpha_s = ktm_nll_coupling(&spec.nll, spec.merging_scale);
  return ktm_nll_tables_alloc(&spec, tables, error);
}

const ktm_scheme ktm_scheme_fixed_coupling = {.name = "ckkw-fixed-coupling", .tables = build};
