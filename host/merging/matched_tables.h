/* The tables of kernels/weights/matched.h: the shower's branching probabilities, integrated. */
#ifndef KTM_HOST_MERGING_MATCHED_TABLES_H
#define KTM_HOST_MERGING_MATCHED_TABLES_H

#include "host/merging/shower_rules.h"
#include "host/settings/settings.h"
#include "kernels/weights/tables.h"

/* `node_factor` multiplies the argument of the coupling at the nodes. free() the result. */
ktm_status ktm_matched_tables_alloc(const ktm_settings *resolved,
                                    const ktm_branching_coupling *coupling, double node_factor,
                                    int highest_partons, ktm_weight_tables **tables,
                                    ktm_error *error);

#endif
