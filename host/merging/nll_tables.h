/* Tabulates the coupling and the NLL Sudakov exponents for kernels/weights/nll.h. */
#ifndef KTM_HOST_MERGING_NLL_TABLES_H
#define KTM_HOST_MERGING_NLL_TABLES_H

#include "host/qcd/nll.h"
#include "kernels/weights/tables.h"
#include "ktmerge/status.h"

typedef enum { KTM_SUDAKOV_CAPPED, KTM_SUDAKOV_UNCAPPED, KTM_SUDAKOV_NONE } ktm_sudakov_choice;

typedef struct {
  ktm_nll nll;
  ktm_sudakov_choice sudakov;
  double merging_scale, max_energy;
  bool fixed_energy;   /* every state has max_energy */
  double node_factor;  /* on every nodal scale */
  int highest_partons; /* the multiplicity whose factors end at the softest node, or 0 */
} ktm_nll_table_spec;

/* free() the tables. */
ktm_status ktm_nll_tables_alloc(const ktm_nll_table_spec *spec, ktm_weight_tables **tables,
                                ktm_error *error);

#endif
