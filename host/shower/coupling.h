/* Tables of the shower's coupling. */
#ifndef KTM_HOST_SHOWER_COUPLING_H
#define KTM_HOST_SHOWER_COUPLING_H

#include "host/shower/rules.h"
#include "kernels/weights/coupling_table.h"

/* For kT from `lowest` to `highest` GeV. Near the Landau pole the coupling is held at 1. */
void ktm_tabulate_coupling(const ktm_shower_coupling *coupling, double lowest, double highest,
                           ktm_coupling_table *table);

#endif
