/* Exclusive Durham jet fractions at NLL, with nothing capped. */
#ifndef KTM_HOST_QCD_JET_RATES_H
#define KTM_HOST_QCD_JET_RATES_H

#include "host/qcd/nll.h"
#include "ktmerge/rates.h"

/* A colour singlet that makes quark pairs. */
typedef struct {
  double energy;
  double share[KTM_FLAVOURS + 1]; /* of each flavour, up to a common factor */
} ktm_quark_pair_source;

/* rates[n] for n from 0 to max_jets, at most KTM_MAX_JETS, at a resolution no higher than the
 * energy. */
ktm_status ktm_nll_jet_rates(const ktm_nll *nll, const ktm_quark_pair_source *source,
                             double resolution, int max_jets, double *rates, ktm_error *error);

#endif
