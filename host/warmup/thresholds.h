/* Chooses a channel's acceptance thresholds from a weighted sample. */
#ifndef KTM_HOST_WARMUP_THRESHOLDS_H
#define KTM_HOST_WARMUP_THRESHOLDS_H

#include "ktmerge/status.h"

#include <stddef.h>

typedef struct {
  double estimate;   /* as the screen sees it */
  double correction; /* the leading-colour weight over that; 1 without a refinement */
  double ratio;      /* the exact, enhanced weight over the product of both */
  double count;      /* candidates that this point stands for */
} ktm_sample_point;

/* As in ktm_job. */
typedef struct {
  double screen, refine, accept;
} ktm_thresholds;

/* A steered run showers an event above the maximum more often, but only up to this weight. */
enum { KTM_HEAVIEST_SPLIT = 8 };

typedef struct {
  const ktm_sample_point *points;
  size_t count;            /* at least 1 */
  double largest_ratio;    /* from ktm_largest_ratio; 0 if the channel has no refinement */
  ktm_thresholds drawn;    /* with which they were drawn, but for `accept` */
  double overweight_share; /* of the cross section, that may lie above the maximum */
  /* If not 0, such events are split. This then bounds the mean of their weight over the maximum,
   * less 1, and the share above bounds what stays overweight. */
  double mean_excess;
  /* Of screening all of their candidates, of one refinement, and of one exact amplitude. */
  double screen_cost, refinement_cost, amplitude_cost;
} ktm_weighted_sample;

/* The ratio that nearly all of a refined sample stays below. Costs and thresholds play no part. */
ktm_status ktm_largest_ratio(const ktm_weighted_sample *sample, double *ratio, ktm_error *error);

/* Those that make an event cheapest, and leave the allowed share of the cross section in events
 * above the maximum. Without `unweight` the last roulette is not played, the others stay as they
 * were drawn, and `accept` is the mean weight of an event. */
ktm_status ktm_choose_thresholds(const ktm_weighted_sample *sample, int unweight,
                                 ktm_thresholds *thresholds, ktm_error *error);

/* How many survivors of the screen, exact amplitudes and events a point stands for in a run. */
typedef struct {
  double survivors, amplitudes, events;
} ktm_point_yield;

ktm_point_yield ktm_yield_of(const ktm_sample_point *point, ktm_thresholds thresholds,
                             int unweight);

#endif
