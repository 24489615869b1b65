#include "host/warmup/pass_fit.h"

#include "host/base/error.h"
#include "host/warmup/coarse.h"
#include "kernels/pipeline/pass_chance.h"

#include <gsl/gsl_linalg.h>
#include <gsl/gsl_sort_float.h>
#include <stdlib.h>

/* The parameters: then the value of each term at each knot but its first. */
enum { INTERCEPT, PER_PAIR, FIRST_VALUE };
enum { MOST_PARAMETERS = FIRST_VALUE + KTM_STEERING_TERMS * KTM_TERM_PIECES };
enum { NEAR_MISSES = 300, TAIL_MISSES = 50, KNOT_BINS = 256, MOST_STEPS = 12 };

typedef struct {
  const ktm_tried_state *states;
  size_t count;
  double *labels; /* of each state: its passes, or its near misses too */
  double label_sum, showers;
  ktm_pass_model model;
  double parameters[MOST_PARAMETERS];
} fit;

/* Where few showers pass, those that come closest tell which states are likely to, and how far the
 * tail reaches. Returns how many showers should be expected to pass. */
static double choose_labels(const ktm_pass_sample *sample, fit *self) {
  double passes = 0;
  for (size_t i = 0; i < self->count; i++) {
    passes += self->labels[i] = fmin(self->states[i].passes, self->states[i].showers);
    self->showers += self->states[i].showers;
  }
  self->label_sum = passes;
  const float *margins = (const float *)sample->margins.data;
  const size_t showers = sample->margins.size / sizeof *margins;
  if (passes >= NEAR_MISSES || showers < 4 * (size_t)NEAR_MISSES) return fmax(passes, 1);
  float best[NEAR_MISSES];
  gsl_sort_float_largest(best, NEAR_MISSES, margins, 1, showers);
  /* Then it is not the number of jets that fails them. */
  if (best[NEAR_MISSES - 1] >= 0) return fmax(passes, 1);
  self->label_sum = 0;
  for (size_t i = 0; i < self->count; i++) {
    double near = 0;
    for (int k = 0; k < self->states[i].showers; k++)
      near += *margins++ > best[NEAR_MISSES - 1];
    self->label_sum += self->labels[i] = fmax(self->labels[i], near);
  }
  double slope = 1e-9;
  for (int k = 0; k < TAIL_MISSES; k++)
    slope += (double)(best[k] - best[TAIL_MISSES]) / TAIL_MISSES;
  const double extrapolated = TAIL_MISSES * exp(fmin(best[TAIL_MISSES] / slope, 0));
  /* The mean of a gamma prior of shape 2 after the count, which is believed if it is clear. */
  return fmax((passes + 2) / (1 + 2 / fmax(extrapolated, 1e-4)), passes - 2 * sqrt(passes));
}

/* Without a shower the chance jumps where the passes begin, so a knot goes there. */
static void move_knot_to_onset(const double *passing, int *edges) {
  int onset = 0, nearest = 1;
  double sum = passing[0];
  while (sum < 2e-3)
    sum += passing[++onset];
  for (int k = 2; k < KTM_TERM_PIECES; k++)
    if (abs(edges[k] - onset) < abs(edges[nearest] - onset)) nearest = k;
  if (onset > KNOT_BINS / 32) edges[nearest] = onset;
}

/* At quantiles of the states and of those that pass, which count alike. Returns false for a feature
 * that hardly varies. */
static bool place_knots(const fit *self, int feature, ktm_steering_term *term) {
  double low = INFINITY, high = 0, all[KNOT_BINS] = {0}, passing[KNOT_BINS] = {0};
  for (size_t i = 0; i < self->count; i++) {
    low = fmin(low, self->states[i].features[feature]);
    high = fmax(high, self->states[i].features[feature]);
  }
  if (!(high > 1.02 * low)) return false;
  const double width = (high - low) / KNOT_BINS;
  for (size_t i = 0; i < self->count; i++) {
    const int bin = (int)fmin((self->states[i].features[feature] - low) / width, KNOT_BINS - 1);
    all[bin] += 1 / (double)self->count;
    passing[bin] += self->labels[i] / self->label_sum;
  }
  int edges[KTM_TERM_PIECES + 1] = {[KTM_TERM_PIECES] = KNOT_BINS};
  double sum = 0;
  for (int k = 1, bin = 0; k < KTM_TERM_PIECES; edges[k++] = bin)
    do
      sum += 0.45 * (all[bin] + passing[bin]) + 0.1 / KNOT_BINS;
    while (++bin < KNOT_BINS - (KTM_TERM_PIECES - k) && sum * KTM_TERM_PIECES < k);
  move_knot_to_onset(passing, edges);
  *term = (ktm_steering_term){.feature = feature};
  for (int k = 0; k <= KTM_TERM_PIECES; k++)
    term->knot[k] = ktm_constant_of(ktm_coarse(low + edges[k] * width, 18));
  return true;
}

/* The parameters that a state depends on, in rising order, and how. */
typedef struct {
  int count;
  int parameter[FIRST_VALUE + 2 * KTM_STEERING_TERMS];
  double factor[FIRST_VALUE + 2 * KTM_STEERING_TERMS];
} design_row;

static void add_entry(design_row *row, int parameter, double factor) {
  row->parameter[row->count] = parameter;
  row->factor[row->count++] = factor;
}

static void fill_row(const ktm_pass_model *model, const ktm_tried_state *state, design_row *row) {
  row->count = 0;
  add_entry(row, INTERCEPT, 1);
  add_entry(row, PER_PAIR, state->pairs - 1);
  for (int t = 0; t < model->term_count; t++) {
    const ktm_constant *knot = model->term[t].knot;
    const double x = state->features[model->term[t].feature];
    int piece = 0;
    for (int k = 1; k < KTM_TERM_PIECES; k++)
      piece += x > knot[k].value;
    const double along = (x - knot[piece].value) / (knot[piece + 1].value - knot[piece].value);
    const int upper = FIRST_VALUE + t * KTM_TERM_PIECES + piece;
    add_entry(row, piece > 0 ? upper - 1 : INTERCEPT, piece > 0 ? 1 - along : 0);
    add_entry(row, upper, along);
  }
}

typedef struct {
  double gradient[MOST_PARAMETERS];
  double curvature[MOST_PARAMETERS][MOST_PARAMETERS]; /* the lower triangle */
} quadratic;

static void add_states(const fit *self, quadratic *sums) {
  for (size_t i = 0; i < self->count; i++) {
    design_row row;
    fill_row(&self->model, &self->states[i], &row);
    double log_odds = 0;
    for (int a = 0; a < row.count; a++)
      log_odds += row.factor[a] * self->parameters[row.parameter[a]];
    const double chance = chance_of_log_odds(log_odds), expected = self->states[i].showers * chance;
    for (int a = 0; a < row.count; a++) {
      sums->gradient[row.parameter[a]] += (self->labels[i] - expected) * row.factor[a];
      const double weight = expected * (1 - chance) * row.factor[a];
      for (int b = 0; b <= a; b++)
        sums->curvature[row.parameter[a]][row.parameter[b]] += weight * row.factor[b];
    }
  }
}

/* A Gaussian prior on the rise of each piece, which is narrow where few showers have passed. */
static void add_prior(const fit *self, int parameters, quadratic *sums) {
  const double stiffness = 1 / fmin(0.01 * self->label_sum, 100);
  sums->curvature[INTERCEPT][INTERCEPT] += 1e-3;
  for (int p = PER_PAIR; p < parameters; p++) {
    const bool has_lower = p >= FIRST_VALUE && (p - FIRST_VALUE) % KTM_TERM_PIECES > 0;
    const double rise = self->parameters[p] - (has_lower ? self->parameters[p - 1] : 0);
    sums->gradient[p] -= stiffness * rise;
    sums->curvature[p][p] += stiffness;
    if (!has_lower) continue;
    sums->gradient[p - 1] += stiffness * rise;
    sums->curvature[p - 1][p - 1] += stiffness;
    sums->curvature[p][p - 1] -= stiffness;
  }
}

/* Newton's method, with steps that are short enough not to overshoot. */
static void maximise_likelihood(fit *self) {
  const int parameters = FIRST_VALUE + self->model.term_count * KTM_TERM_PIECES;
  self->parameters[INTERCEPT] =
      log((self->label_sum + 0.5) / (self->showers - self->label_sum + 0.5));
  for (int step = 0; step < MOST_STEPS; step++) {
    quadratic sums = {0};
    add_states(self, &sums);
    add_prior(self, parameters, &sums);
    gsl_matrix_view curvature =
        gsl_matrix_view_array_with_tda(sums.curvature[0], parameters, parameters, MOST_PARAMETERS);
    gsl_vector_view change = gsl_vector_view_array(sums.gradient, parameters);
    gsl_linalg_cholesky_decomp1(&curvature.matrix);
    gsl_linalg_cholesky_svx(&curvature.matrix, &change.vector);
    double largest = 0;
    for (int p = 0; p < parameters; p++)
      largest = fmax(largest, fabs(sums.gradient[p]));
    for (int p = 0; p < parameters; p++)
      self->parameters[p] += sums.gradient[p] * fmin(1, (2.0 + step) / largest);
    if (largest < 0.1) break;
  }
}

static void set_slopes(fit *self) {
  for (int t = 0; t < self->model.term_count; t++) {
    ktm_steering_term *term = &self->model.term[t];
    const double *value = &self->parameters[FIRST_VALUE + t * KTM_TERM_PIECES];
    for (int piece = 0; piece < KTM_TERM_PIECES; piece++) {
      const double rise = round(256 * (value[piece] - (piece ? value[piece - 1] : 0))) / 256;
      term->slope[piece] =
          ktm_constant_of(rise / (term->knot[piece + 1].value - term->knot[piece].value));
    }
  }
}

ktm_status ktm_fit_pass_models(ktm_pass_sample *sample, const ktm_feature_list *features,
                               ktm_pass_model models[KTM_MAX_PAIRS + 1], ktm_error *error) {
  fit self = {.states = ktm_first_state(sample), .count = ktm_state_count(sample)};
  if (self.count > 0) {
    if (!(self.labels = malloc(self.count * sizeof *self.labels))) return ktm_out_of_memory(error);
    const double passes = choose_labels(sample, &self);
    if (self.label_sum > 0) {
      for (int f = 0; f < features->count; f++)
        self.model.term_count +=
            place_knots(&self, features->feature[f], &self.model.term[self.model.term_count]);
      maximise_likelihood(&self);
      set_slopes(&self);
    }
    self.parameters[INTERCEPT] +=
        log(passes / (self.label_sum > 0 ? self.label_sum : self.showers));
    free(self.labels);
  }
  for (int pairs = 0; pairs <= KTM_MAX_PAIRS; pairs++) {
    const double intercept = self.parameters[INTERCEPT] + (pairs - 1) * self.parameters[PER_PAIR];
    models[pairs] = self.model;
    models[pairs].intercept = ktm_constant_of(round(32 * intercept) / 32);
  }
  for (size_t i = 0; i < self.count; i++) {
    ktm_tried_state *state = ktm_first_state(sample) + i;
    state->chance = chance_of_log_odds(pass_log_odds(&models[state->pairs], state->features));
  }
  return KTM_OK;
}
