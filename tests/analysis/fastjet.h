/* FastJet, callable from C. */
#ifndef KTM_TESTS_ANALYSIS_FASTJET_H
#define KTM_TESTS_ANALYSIS_FASTJET_H

#include "ktmerge/observables.h"

/* By falling energy. Returns how many. */
KTM_API size_t fastjet_jets(const ktm_momentum *momenta, size_t count, ktm_jet_algorithm algorithm,
                            double y_cut, ktm_momentum *jets);
/* y_{n,n+1} */
KTM_API double fastjet_durham_y(const ktm_momentum *momenta, size_t count, int n);

#endif
