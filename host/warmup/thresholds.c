#include "host/warmup/thresholds.h"

#include "host/base/error.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <stdlib.h>

enum { LADDER_STEPS = 14, FEWEST_IN_TAIL = 24, MOST_IN_TAIL = 128 };
static const double ladder_ratio = 1.3;

static double enhanced_part(const ktm_sample_point *point) {
  return point->count * point->estimate * point->ratio;
}

/* The weight above which the wanted share of the cross section lies. A warm-up has too few points
 * out there, so a power law is fitted to the largest (Hill, Ann. Statist. 3 (1975) 1163). */
static double tail_quantile(const ktm_weighted_sample *sample, const double *weights) {
  size_t largest[MOST_IN_TAIL];
  size_t tail = FEWEST_IN_TAIL + (size_t)((double)sample->count * sample->overweight_share);
  if (tail > MOST_IN_TAIL) tail = MOST_IN_TAIL;
  if (tail > sample->count / 4 + 1) tail = sample->count / 4 + 1;
  gsl_sort_largest_index(largest, tail, weights, 1, sample->count);
  const double start = weights[largest[tail - 1]];
  double total = 0, above = 0, excess = 0;
  for (size_t i = 0; i < sample->count; i++)
    total += enhanced_part(&sample->points[i]);
  for (size_t i = 0; i + 1 < tail; i++) {
    const double part = enhanced_part(&sample->points[largest[i]]);
    above += part;
    excess += part * log(weights[largest[i]] / start);
  }
  const double reach =
      above > 0 ? excess / above * log(above / (total * sample->overweight_share)) : 0;
  /* A few stragglers above a sharp edge mislead the fit. No tail here falls more slowly than w^-3,
   * which gives a bound. The second point gives one too, or one fluke would slow a whole run. */
  double maximum = start * exp(fmax(reach, 0));
  for (size_t rank = 0; rank < 2 && rank < tail; rank++) {
    const double beyond = (rank ? 6 : 2) * enhanced_part(&sample->points[largest[rank]]) / total;
    maximum =
        fmin(maximum, weights[largest[rank]] * cbrt(fmax(1, beyond / sample->overweight_share)));
  }
  /* The margin keeps a constant weight below its own maximum, even after a single-precision screen.
   */
  return maximum * (1 + 1e-4);
}

static double screened_weight(const ktm_sample_point *point, double screen) {
  return fmax(point->estimate, screen) * point->ratio;
}

double ktm_point_survivors(const ktm_sample_point *point, ktm_thresholds thresholds) {
  return point->count * fmin(1, point->estimate / thresholds.screen);
}

double ktm_point_events(const ktm_sample_point *point, ktm_thresholds thresholds, int unweight) {
  const double chance = screened_weight(point, thresholds.screen) / thresholds.accept;
  return ktm_point_survivors(point, thresholds) * (unweight ? fmin(1, chance) : 1);
}

/* `weights` is scratch. */
static ktm_thresholds thresholds_for(const ktm_weighted_sample *sample, double screen, int unweight,
                                     double *weights, double *cost) {
  /* Many weights are equal but for rounding, which differs between back ends: the index breaks
   * ties. */
  for (size_t i = 0; i < sample->count; i++)
    weights[i] = screened_weight(&sample->points[i], screen) * (1 + 1e-11 * (double)i);
  ktm_thresholds result = {.screen = screen, .accept = tail_quantile(sample, weights)};
  double survivors = 0, enhanced = 0;
  for (size_t i = 0; i < sample->count; i++) {
    survivors += ktm_point_survivors(&sample->points[i], result);
    enhanced += enhanced_part(&sample->points[i]);
  }
  if (!unweight) result.accept = enhanced / survivors;
  *cost = result.accept * (sample->cost_ratio + survivors);
  return result;
}

ktm_status ktm_choose_thresholds(const ktm_weighted_sample *sample, int unweight,
                                 ktm_thresholds *thresholds, ktm_error *error) {
  KTM_ASSERT(sample->count > 0 && sample->screen_threshold > 0);
  double *weights = malloc(sample->count * sizeof *weights);
  if (!weights) return ktm_out_of_memory(error);
  double screen = sample->screen_threshold, least_cost = INFINITY;
  for (int step = 0; step < (unweight ? LADDER_STEPS : 1); step++) {
    double cost;
    ktm_thresholds tried = thresholds_for(sample, screen, unweight, weights, &cost);
    if (step == 0 || cost < least_cost) {
      least_cost = cost;
      *thresholds = tried;
    }
    if (cost > 1.5 * least_cost) break;
    screen *= ladder_ratio;
  }
  free(weights);
  return KTM_OK;
}
