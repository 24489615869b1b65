/* hep-ph/0109231, section 2.3, and the two variants that change its shower. */
#include "host/merging/schemes/scheme.h"

ktm_nll_table_spec ktm_ckkw_table_spec(const ktm_scheme_request *request) {
  const ktm_energy_range energies = ktm_energies_of(&request->settings->process);
  return (ktm_nll_table_spec){.nll = request->nll,
                              .merging_scale = request->settings->sampling.merging_scale,
                              .max_energy = energies.highest,
                              .fixed_energy = energies.fixed,
                              .node_factor = request->node_factor,
                              .highest_partons = ktm_highest_partons(request)};
}

ktm_status ktm_ckkw_tables(const ktm_scheme_request *request, ktm_weight_tables **tables,
                           ktm_error *error) {
  ktm_nll_table_spec spec = ktm_ckkw_table_spec(request);
  return ktm_nll_tables_alloc(&spec, tables, error);
}

const ktm_scheme ktm_scheme_ckkw = {.name = "ckkw", .tables = ktm_ckkw_tables};

const ktm_scheme ktm_scheme_highest = {
    .name = "ckkw-highest", .tables = ktm_ckkw_tables, .highest_multiplicity = true};

/* The mistake of section 3.1. */
const ktm_scheme ktm_scheme_start_at_q1 = {
    .name = "ckkw-start-at-q1", .tables = ktm_ckkw_tables, .start = KTM_START_AT_MERGING_SCALE};
