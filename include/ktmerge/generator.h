/* Events in memory. Generators share nothing, so several can run side by side. */
#ifndef KTMERGE_GENERATOR_H
#define KTMERGE_GENERATOR_H

#include "ktmerge/settings.h"
#include "ktmerge/summary.h"

typedef struct ktm_generator ktm_generator;

/* What is known about a sample before its first event. */
typedef struct {
  const char *version;
  const char *card;    /* every setting that decides the events, as YAML */
  const char *backend; /* "cpu" or "cuda" */
  double beam_energy;  /* nominal, of each beam */
  double alpha;
  /* The expected mean of each event's first weight. The warm-up measures it, because a stream
   * states it before the first event. */
  ktm_cross_section normalisation;
  double unit_weight; /* the weight of an ordinary unweighted event */
  int weighted;       /* weights vary by design, not just for the rare event above the maximum */
  int weight_count;
  const char *weight_names[KTM_MAX_WEIGHTS];
} ktm_sample_info;

/* Builds the model and runs the warm-up. The monitor is copied; its context outlives the
 * generator. */
KTM_API ktm_status ktm_generator_alloc(const ktm_settings *settings, const ktm_monitor *monitor,
                                       ktm_generator **generator, ktm_error *error);
KTM_API void ktm_generator_free(ktm_generator *generator);

KTM_API const ktm_sample_info *ktm_generator_info(const ktm_generator *generator);

/* The next events, at least one and at most `limit`: those that `ktmerge run` writes, in its order.
 * With `hadronize` their particles are the stable ones; ktm_generator_fill gives the history.
 * They are made on the calling thread and stay valid until the next call. */
KTM_API ktm_status ktm_generator_next(ktm_generator *generator, size_t limit,
                                      const ktm_event **events, size_t *count, ktm_error *error);

/* Of the events pulled so far. */
KTM_API void ktm_generator_summary(const ktm_generator *generator, ktm_summary *summary);

#endif
