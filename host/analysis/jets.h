/* The number of jets at every y_cut. For the jets at one y_cut see ktm_find_jets. */
#ifndef KTM_HOST_ANALYSIS_JETS_H
#define KTM_HOST_ANALYSIS_JETS_H

#include "ktmerge/observables.h"

/* The rates are R2 (one jet included) to R5, and six or more. */
enum { KTM_MOST_JETS = KTM_JET_LEVELS + 2, KTM_MAX_JET_STEPS = 32 };

/* There are two jets from y[0] up, and jets[k] below y[k], down to y[k + 1]. The Cambridge number
 * can fall as y_cut falls. */
typedef struct {
  int count;
  double y[KTM_MAX_JET_STEPS];
  int jets[KTM_MAX_JET_STEPS];
} ktm_jet_steps;

/* `four`, unless NULL, gets the Durham stage with four objects, by falling energy, if there are
 * that many momenta. The momenta carry some energy. */
ktm_status ktm_durham_steps(const ktm_momentum *momenta, size_t count, ktm_jet_steps *steps,
                            ktm_momentum *four, ktm_error *error);
ktm_status ktm_cambridge_steps(const ktm_momentum *momenta, size_t count, ktm_jet_steps *steps,
                               ktm_error *error);

/* From 2 to KTM_MOST_JETS. */
int ktm_jets_at(const ktm_jet_steps *steps, double y_cut);
/* y_{n,n+1}: the y_cut below which there are first more than n jets; 0 if there is none. */
double ktm_jet_resolution(const ktm_jet_steps *steps, int n);

/* KTM_BAD_INPUT unless the momenta are few enough, finite and carry some energy. */
ktm_status ktm_check_momenta(const ktm_momentum *momenta, size_t count, ktm_error *error);

#endif
