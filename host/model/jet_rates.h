/* Exclusive Durham jet fractions at NLL, with nothing capped. */
#ifndef KTM_HOST_MODEL_JET_RATES_H
#define KTM_HOST_MODEL_JET_RATES_H

#include "host/model/nll.h"
#include "ktmerge/rates.h"

/* rates[n] for n from 0 to max_jets, at most KTM_MAX_JETS, at a resolution no higher than the
 * energy. The quark pairs of the process's flavours count with their massless Born rates. */
ktm_status ktm_nll_jet_rates(const ktm_nll *nll, const ktm_process_settings *process,
                             double resolution, int max_jets, double *rates, ktm_error *error);

#endif
