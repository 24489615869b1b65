/* Trial events: the last step of the warm-up when jet cuts or a user's scheme drop events on the
 * host. */
#ifndef KTM_HOST_GENERATE_TRIAL_EVENTS_H
#define KTM_HOST_GENERATE_TRIAL_EVENTS_H

#include "host/generate/generator.h"

typedef struct {
  uint64_t batches;
  double made, kept;               /* events */
  double seconds;                  /* by the rough costs */
  ktm_tally tally;                 /* of those that are kept */
  ktm_cross_section cross_section; /* the same */
  double share, share_error;       /* of the unweighting's events that are kept */
} ktm_trials;

/* Makes batches of trial events until there are enough. */
ktm_status ktm_make_trials(const ktm_generator *generator,
                           bool (*are_enough)(const ktm_trials *trials, const void *context),
                           const void *context, ktm_trials *trials, ktm_error *error);

/* Gives the tally of the cross section that is kept, and the share of the events. A selection that
 * nothing passes is bad input. */
ktm_status ktm_measure_selection(const ktm_generator *generator, ktm_tally *tally, double *share,
                                 ktm_error *error);

#endif
