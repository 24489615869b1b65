/* Tables of the shower's coupling. */
#ifndef KTM_HOST_QCD_COUPLING_TABLE_H
#define KTM_HOST_QCD_COUPLING_TABLE_H

#include "host/qcd/coupling.h"
#include "kernels/weights/coupling_table.h"

/* A branching at transverse momentum kT has alpha_s(scale_factor kT). */
typedef struct {
  ktm_coupling running;
  double scale_factor;
  bool cmw; /* the bremsstrahlung coupling in place of the MSbar one */
} ktm_branching_coupling;

/* For kT from `lowest` to `highest` GeV. Near the Landau pole the coupling is held at 1. */
void ktm_tabulate_coupling(const ktm_branching_coupling *coupling, double lowest, double highest,
                           ktm_coupling_table *table);

#endif
