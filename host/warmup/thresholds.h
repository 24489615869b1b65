/* Chooses a channel's two acceptance thresholds from a weighted sample. */
#ifndef KTM_HOST_WARMUP_THRESHOLDS_H
#define KTM_HOST_WARMUP_THRESHOLDS_H

#include "ktmerge/status.h"

#include <stddef.h>

typedef struct {
  double estimate; /* as the screen sees it */
  double ratio;    /* the exact, enhanced weight over that */
  double count;    /* candidates that this point stands for */
} ktm_sample_point;

typedef struct {
  double screen, accept;
} ktm_thresholds;

typedef struct {
  const ktm_sample_point *points;
  size_t count;            /* at least 1 */
  double screen_threshold; /* with which they were drawn */
  double cost_ratio;       /* what the screening of all their candidates cost, in survivors */
  double overweight_share; /* of the cross section, that may lie above the maximum */
} ktm_weighted_sample;

/* The pair that makes an event cheapest, and leaves the allowed share of the cross section in
 * events above the maximum. Without `unweight` the second roulette is not played, and `accept` is
 * the mean weight of an event. */
ktm_status ktm_choose_thresholds(const ktm_weighted_sample *sample, int unweight,
                                 ktm_thresholds *thresholds, ktm_error *error);

/* How many survivors of the screen, and how many events, a point stands for in a run. */
double ktm_point_survivors(const ktm_sample_point *point, ktm_thresholds thresholds);
double ktm_point_events(const ktm_sample_point *point, ktm_thresholds thresholds, int unweight);

#endif
