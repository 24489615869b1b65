/* The sums behind a summary. They are plain numbers that add, so batches, shards and checkpoints
 * combine. */
#ifndef KTM_HOST_EVENT_TALLY_H
#define KTM_HOST_EVENT_TALLY_H

#include "kernels/sampler/channel.h"
#include "ktmerge/summary.h"

typedef struct {
  uint64_t partons; /* a channel that is not in use has neither partons nor candidates */
  uint64_t candidates, passed_cut, amplitude_calls, accepted;
  double weight, weight2; /* over candidates; their mean weight is the cross section in pb */
  double overweight;      /* the part of `weight` in events above the assumed maximum */
} ktm_channel_tally;

/* What a warm-up knows of its errors beyond its sums. They are relative, and do not add. */
typedef struct {
  /* A run's candidates do not sharpen its cross sections: a scale enhancement leaves the bulk of
   * them badly sampled, and a scheme's factors fix them. */
  uint64_t stands_alone;
  double unit_weight;
  /* From the factors of the schemes. Those of the weights are for the ratio to the first. */
  double total, by_partons[KTM_MAX_PARTONS + 1], by_weight[KTM_MAX_WEIGHTS];
} ktm_warm_up_errors;

typedef struct {
  ktm_channel_tally channel[KTM_MAX_CHANNELS];
  uint64_t events, particles;
  uint64_t events_by_partons[KTM_MAX_PARTONS + 1];
  uint64_t weight_count;
  /* Over events: each weight, its square, and its product with the first. */
  double weight[KTM_MAX_WEIGHTS], weight2[KTM_MAX_WEIGHTS], weight_by_first[KTM_MAX_WEIGHTS];
  ktm_warm_up_errors errors; /* zero in the tally of a run */
} ktm_tally;

void ktm_channel_tally_add(ktm_channel_tally *sum, const ktm_channel_tally *part);
ktm_cross_section ktm_channel_cross_section(const ktm_channel_tally *channel);
/* For a part whose error is independent. */
void ktm_add_cross_section(ktm_cross_section *sum, ktm_cross_section part);

void ktm_tally_add(ktm_tally *sum, const ktm_tally *part);
/* Replaces the sums over candidates by those of another tally, or by none for NULL. */
void ktm_tally_set_candidates(ktm_tally *tally, const ktm_tally *from);
/* Takes out what ktm_tally_events added. The candidates stay. */
void ktm_tally_remove_events(ktm_tally *sum, const ktm_tally *part);
void ktm_tally_events(ktm_tally *tally, const ktm_event *events, size_t count);

/* The warm-up's candidates sharpen the cross sections, and are left out of the counts. */
void ktm_summarise(const ktm_tally *warm_up, const ktm_tally *run, ktm_summary *summary);

/* What the mean event weight is made to be. Its error covers the cross section and the unit of the
 * weights, which are different integrals unless the events are unweighted. */
ktm_cross_section ktm_normalisation_of(const ktm_tally *warm_up);

#endif
