/* Sudakov factors that are the shower's own, truncated showers, and the highest multiplicity
 * vetoed at its softest node. The coupling is the bremsstrahlung one throughout.
 * docs/shower.md describes the scheme. */
#include "host/merging/matched_tables.h"
#include "host/merging/schemes/scheme.h"

static ktm_status tables(const ktm_scheme_request *request, ktm_weight_tables **made,
                         ktm_error *error) {
  ktm_branching_coupling coupling = {.running = request->nll.coupling,
                                     .scale_factor = request->nll.scale_factor,
                                     .cmw = request->scheme->shower_cmw};
  return ktm_matched_tables_alloc(request->settings, &coupling, request->node_factor,
                                  ktm_highest_partons(request), made, error);
}

const ktm_scheme ktm_scheme_matched = {.name = "matched",
                                       .tables = tables,
                                       .start = KTM_START_TRUNCATED,
                                       .shower_cmw = true,
                                       .highest_multiplicity = true};
