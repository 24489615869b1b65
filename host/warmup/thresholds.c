#include "host/warmup/thresholds.h"

#include "host/base/error.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <stdlib.h>

enum { LADDER_STEPS = 14, FEWEST_IN_TAIL = 24, MOST_IN_TAIL = 128, NEWTON_STEPS = 8 };
static const double ladder_ratio = 1.3;
/* The part of the allowed overweights that the refinement may cause. Its weights have a sharp edge.
 */
static const double refinement_allowance = 0.25;

static double enhanced_part(const ktm_sample_point *point) {
  return point->count * point->estimate * point->correction * point->ratio;
}

/* The weight above which the wanted share of the cross section lies. A warm-up has too few points
 * out there, so a power law is fitted to the largest (Hill, Ann. Statist. 3 (1975) 1163). */
static double tail_quantile(const ktm_weighted_sample *sample, const double *weights,
                            double share) {
  size_t largest[MOST_IN_TAIL];
  size_t tail = FEWEST_IN_TAIL + (size_t)((double)sample->count * share);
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
  const double reach = above > 0 ? excess / above * log(above / (total * share)) : 0;
  /* A few stragglers above a sharp edge mislead the fit. No tail here falls more slowly than w^-3,
   * which gives a bound. The second point gives one too, or one fluke would slow a whole run. */
  double maximum = start * exp(fmax(reach, 0));
  for (size_t rank = 0; rank < 2 && rank < tail; rank++) {
    const double beyond = (rank ? 6 : 2) * enhanced_part(&sample->points[largest[rank]]) / total;
    maximum = fmin(maximum, weights[largest[rank]] * cbrt(fmax(1, beyond / share)));
  }
  /* The margin keeps a constant weight below its own maximum, even after a single-precision screen.
   */
  return maximum * (1 + 1e-4);
}

/* The excess is convex in 1 / maximum, so Newton's steps rise to the root from any lower start. */
static double maximum_for_excess(const ktm_weighted_sample *sample, const double *weights,
                                 double mean_excess) {
  double maximum = 0;
  for (int step = 0; step < NEWTON_STEPS; step++) {
    double total = 0, above = 0, moment = 0;
    for (size_t i = 0; i < sample->count; i++) {
      const double part = enhanced_part(&sample->points[i]);
      total += part;
      above += weights[i] > maximum ? part : 0;
      moment += weights[i] > maximum ? part * weights[i] : 0;
    }
    maximum = moment / (above + mean_excess * total);
  }
  return maximum;
}

/* With this part of the sample's allowance. */
static double maximum_of(const ktm_weighted_sample *sample, const double *weights, double part) {
  const double quantile = tail_quantile(sample, weights, part * sample->overweight_share);
  if (sample->mean_excess == 0) return quantile;
  const double maximum = maximum_for_excess(sample, weights, part * sample->mean_excess);
  /* A small sample has not seen the tail. */
  const double caution = 1 + 4 / sqrt((double)sample->count);
  return fmin(fmax(caution * maximum, quantile / KTM_HEAVIEST_SPLIT), quantile);
}

/* At leading colour. */
static double screened_weight(const ktm_sample_point *point, double screen) {
  return fmax(point->estimate, screen) * point->correction;
}

ktm_point_yield ktm_yield_of(const ktm_sample_point *point, ktm_thresholds thresholds,
                             int unweight) {
  const double screened = screened_weight(point, thresholds.screen);
  const double refined = fmax(screened, thresholds.refine);
  ktm_point_yield yield = {.survivors =
                               point->count * fmin(1, point->estimate / thresholds.screen)};
  yield.amplitudes = yield.survivors * (screened / refined);
  yield.events =
      yield.amplitudes * (unweight ? fmin(1, refined * point->ratio / thresholds.accept) : 1);
  return yield;
}

/* Many weights are equal but for rounding, which differs between back ends: the index breaks ties.
 * The largest are found soonest among falling weights. */
static double untied(double weight, size_t index) {
  return weight * (1 - 1e-11 * (double)index);
}

/* Of one event, up to a factor that no threshold changes. */
static double cost_of(const ktm_weighted_sample *sample, ktm_thresholds thresholds) {
  const double refinement_cost = thresholds.refine > 0 ? sample->refinement_cost : 0;
  double cost = sample->screen_cost;
  for (size_t i = 0; i < sample->count; i++) {
    const ktm_point_yield yield = ktm_yield_of(&sample->points[i], thresholds, 0);
    cost += yield.survivors * refinement_cost + yield.amplitudes * sample->amplitude_cost;
  }
  return cost * thresholds.accept;
}

/* An event's weight is its screened weight or the refinement's threshold, whichever is larger,
 * times its ratio. So the maximum must cover both, and that fixes the threshold. `weights` is
 * scratch. */
static ktm_thresholds thresholds_for(const ktm_weighted_sample *sample, double screen,
                                     double *weights, double *cost) {
  const double largest_ratio = sample->largest_ratio;
  const ktm_sample_point *points = sample->points;
  for (size_t i = 0; i < sample->count; i++)
    weights[i] = untied(screened_weight(&points[i], screen) * points[i].ratio, i);
  const double part = largest_ratio > 0 ? 1 - refinement_allowance : 1;
  const ktm_thresholds plain = {.screen = screen, .accept = maximum_of(sample, weights, part)};
  *cost = cost_of(sample, plain);
  if (largest_ratio == 0) return plain;
  const ktm_thresholds refined = {screen, plain.accept / largest_ratio, plain.accept};
  const double refined_cost = cost_of(sample, refined);
  if (refined_cost >= *cost) return plain;
  *cost = refined_cost;
  return refined;
}

ktm_status ktm_largest_ratio(const ktm_weighted_sample *sample, double *ratio, ktm_error *error) {
  double *ratios = malloc(sample->count * sizeof *ratios);
  if (!ratios) return ktm_out_of_memory(error);
  const double count = (double)sample->count;
  double mean = 0;
  for (size_t i = 0; i < sample->count; i++) {
    ratios[i] = untied(sample->points[i].ratio, i);
    mean += ratios[i] / count;
  }
  /* A handful of points may all be alike. With several quark lines ratios reach twice their mean.
   */
  *ratio = fmax(maximum_of(sample, ratios, refinement_allowance), mean * (1 + 16 / (count + 8)));
  free(ratios);
  return KTM_OK;
}

static double mean_weight(const ktm_weighted_sample *sample) {
  double events = 0, enhanced = 0;
  for (size_t i = 0; i < sample->count; i++) {
    events += ktm_yield_of(&sample->points[i], sample->drawn, 0).events;
    enhanced += enhanced_part(&sample->points[i]);
  }
  return enhanced / events;
}

ktm_status ktm_choose_thresholds(const ktm_weighted_sample *sample, int unweight,
                                 ktm_thresholds *thresholds, ktm_error *error) {
  KTM_ASSERT(sample->count > 0 && sample->drawn.screen > 0);
  if (!unweight) {
    *thresholds = (ktm_thresholds){sample->drawn.screen, sample->drawn.refine, mean_weight(sample)};
    return KTM_OK;
  }
  double *weights = malloc(sample->count * sizeof *weights);
  if (!weights) return ktm_out_of_memory(error);
  double screen = sample->drawn.screen, least_cost = INFINITY;
  for (int step = 0; step < LADDER_STEPS; step++) {
    double cost;
    ktm_thresholds tried = thresholds_for(sample, screen, weights, &cost);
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
