/* What a run measured. */
#ifndef KTMERGE_SUMMARY_H
#define KTMERGE_SUMMARY_H

#include "ktmerge/event.h"
#include "ktmerge/status.h"

typedef struct {
  double pb, error_pb;
} ktm_cross_section;

typedef struct {
  int partons;
  ktm_cross_section cross_section;
  uint64_t candidates;      /* sampled */
  uint64_t passed_cut;      /* of those, above the merging scale */
  uint64_t amplitude_calls; /* of those, given the exact amplitude */
  uint64_t accepted;        /* of those, accepted */
  uint64_t events;          /* of those, delivered */
  double overweight_share;  /* of this cross section, in events above the assumed maximum */
} ktm_multiplicity_summary;

typedef struct {
  ktm_cross_section cross_section;
  double effective_events; /* (sum w)^2 / sum w^2 */
} ktm_weight_summary;

typedef struct {
  uint64_t events;
  ktm_cross_section cross_section; /* from the candidates of the warm-up and of the run */
  double overweight_share;
  double particles_per_event;
  int multiplicity_count, weight_count;
  ktm_multiplicity_summary by_partons[KTM_MAX_PARTONS];
  ktm_weight_summary by_weight[KTM_MAX_WEIGHTS];
} ktm_summary;

/* The error in pb of the mean first weight of a sample, as a measure of its cross section: that of
 * its normalisation, and the scatter of so many weights. */
KTM_API double ktm_mean_weight_error(const ktm_summary *summary, ktm_cross_section normalisation);

#endif
