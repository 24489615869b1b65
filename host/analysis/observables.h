/* Everything that is measured on one set of momenta. */
#ifndef KTM_HOST_ANALYSIS_OBSERVABLES_H
#define KTM_HOST_ANALYSIS_OBSERVABLES_H

#include "host/analysis/jets.h"

#include <stdbool.h>

typedef struct {
  ktm_observables values;
  ktm_jet_steps steps[2]; /* by ktm_jet_algorithm */
} ktm_measurement;

/* The Cambridge jets cost as much as all else, and are left at zero unless they are wanted. */
ktm_status ktm_measure(const ktm_momentum *momenta, size_t count, bool cambridge,
                       ktm_measurement *measurement, ktm_error *error);

#endif
