/* What the studies share: a run with the user's flags, and weighted fractions with errors. */
#ifndef KTM_BENCH_STUDIES_SAMPLE_H
#define KTM_BENCH_STUDIES_SAMPLE_H

#include "host/analysis/jets.h"
#include "ktmerge/generator.h"

/* The flags of `ktmerge run` that the study was called with. */
typedef struct {
  int count;
  const char *const *flags;
} user_flags;

typedef void event_visitor(void *context, const ktm_event *event);

/* `card` holds the study's own settings, and the user's flags override it. These functions end the
 * program with a message when they fail. */
ktm_summary visit_sample(user_flags user, const char *card, event_visitor *visit, void *context);
ktm_settings *resolved_settings(user_flags user, const char *card);
ktm_jet_steps durham_steps(const ktm_particle *particles, int count);

typedef struct {
  double sum, squares;
} weight_sum;

typedef struct {
  double value, error;
} estimate;

void add_weight(weight_sum *sum, double weight);
/* The events of `part` are among those of `whole`. */
estimate fraction_of(weight_sum part, weight_sum whole);
/* Of two independent estimates. */
estimate ratio_of(estimate a, estimate b);

#endif
