#include "host/commands/compare/pass.h"

#include "host/base/error.h"
#include "host/generate/backend_choice.h"
#include "host/generate/generator.h"
#include "host/generate/weight_checks.h"
#include "host/generate/worker.h"
#include "host/merging/weighting.h"
#include "host/parallel/event_loop.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  ktm_sink base;
  ktm_pass *pass;
} pass_sink;

/* Makes a part hold this many sums, the new ones zero. NULL without memory. */
static double *sums_in(ktm_buffer *part, size_t count) {
  if (part->size < count * sizeof(double)) {
    size_t bytes = count * sizeof(double) - part->size;
    void *added = ktm_buffer_reserve(part, bytes);
    if (!added) return NULL;
    memset(added, 0, bytes);
    part->size += bytes;
  }
  return (double *)part->data;
}

/* A part is made of blocks, each with the sums of all histograms. It ends after the last in use. */
enum { ALL_EVENTS, EXCESS, FIRST_CHANNEL };

static ktm_status fill_block(const ktm_histograms *set, const ktm_event *events, size_t count,
                             size_t block, ktm_buffer *part, ktm_error *error) {
  double *sums = sums_in(part, (block + 1) * set->sum_count);
  if (!sums) return ktm_out_of_memory(error);
  return ktm_histograms_fill_sums(set, events, count, sums + block * set->sum_count, error);
}

static ktm_status fill_excess(const ktm_pass *pass, ktm_event event, ktm_buffer *part,
                              ktm_error *error) {
  double excess = event.weights[0] - pass->unit_weight, weights[KTM_MAX_WEIGHTS];
  if (fabs(excess) < 1e-14 * pass->unit_weight) return KTM_OK;
  for (int i = 0; i < event.weight_count; i++)
    weights[i] = event.weights[i] * excess;
  event.weights = weights;
  return fill_block(pass->histograms, &event, 1, EXCESS, part, error);
}

static bool has_final_state(const ktm_event *event, ktm_final_state state) {
  if (event->hard_count != state.partons) return false;
  int8_t ids[KTM_MAX_PARTONS];
  for (int i = 0; i < state.partons; i++)
    ids[i] = (int8_t)event->hard[i].id;
  return quark_pairs_in(ids, state.partons) == state.pairs;
}

/* Histograms fill fastest from many events at once. */
static ktm_status fill_channel(const ktm_pass *pass, const ktm_event *events, size_t count,
                               size_t index, ktm_buffer *part, ktm_error *error) {
  enum { TOGETHER = 256 };
  ktm_event own[TOGETHER];
  size_t held = 0;
  for (size_t k = 0; k < count; k++) {
    if (has_final_state(&events[k], pass->final_states[index])) own[held++] = events[k];
    if (held == 0 || (held < TOGETHER && k + 1 < count)) continue;
    KTM_TRY(fill_block(pass->histograms, own, held, FIRST_CHANNEL + index, part, error));
    held = 0;
  }
  return KTM_OK;
}

static ktm_status prepare(const ktm_sink *sink, const ktm_event *events, size_t count,
                          void **scratch, ktm_buffer *part, ktm_error *error) {
  (void)scratch;
  const ktm_pass *pass = ((const pass_sink *)sink)->pass;
  const ktm_histograms *set = pass->histograms;
  for (size_t k = 0; k < count && set->weight_count > 1; k++)
    KTM_TRY(fill_excess(pass, events[k], part, error));
  if (!pass->calibrations) return fill_block(set, events, count, ALL_EVENTS, part, error);
  for (size_t i = 0; i < pass->final_state_count; i++)
    KTM_TRY(fill_channel(pass, events, count, i, part, error));
  return KTM_OK;
}

static void add_sums(double *sums, const double *more, size_t count) {
  for (size_t i = 0; i < count; i++)
    sums[i] += more[i];
}

static ktm_status append(ktm_sink *sink, const void *part, size_t bytes, ktm_error *error) {
  ktm_pass *pass = ((pass_sink *)sink)->pass;
  const size_t count = pass->histograms->sum_count, blocks = bytes / (count * sizeof(double));
  for (size_t block = 0; block < blocks; block++) {
    const double *sums = (const double *)part + block * count;
    add_sums((block == EXCESS ? pass->excess : pass->histograms)->sums, sums, count);
    if (block < FIRST_CHANNEL) continue;
    const size_t start = (block - FIRST_CHANNEL) * count;
    double *by_channel = sums_in(&pass->by_channel, start + count);
    if (!by_channel) return ktm_out_of_memory(error);
    add_sums(by_channel + start, sums, count);
  }
  return KTM_OK;
}

/* Their number, if it is not among them. */
static size_t find_final_state(const ktm_pass *pass, int partons, int pairs) {
  size_t i = 0;
  while (i < pass->final_state_count &&
         (pass->final_states[i].partons != partons || pass->final_states[i].pairs != pairs))
    i++;
  return i;
}

bool ktm_pass_channel(const ktm_pass *pass, int partons, int pairs, ktm_histograms *view) {
  *view = *pass->histograms;
  const size_t start = find_final_state(pass, partons, pairs) * view->sum_count;
  if (start * sizeof(double) >= pass->by_channel.size) return false;
  view->sums = (double *)pass->by_channel.data + start;
  return true;
}

static ktm_status keep_calibrations(const ktm_generator *generator, ktm_pass *pass,
                                    ktm_error *error) {
  const ktm_weighting *weighting = generator->weighting;
  if (!ktm_weighting_needs_warm_up(weighting)) return KTM_OK;
  for (int c = 0; c < generator->model->channel_count; c++) {
    const ktm_channel *channel = &generator->model->channel[c];
    if (find_final_state(pass, channel->partons, channel->pairs) == pass->final_state_count)
      pass->final_states[pass->final_state_count++] =
          (ktm_final_state){channel->partons, channel->pairs};
  }
  const int count = ktm_weighting_count(weighting);
  pass->calibrations = malloc((size_t)count * sizeof *pass->calibrations);
  if (!pass->calibrations) return ktm_out_of_memory(error);
  for (int i = 0; i < count; i++)
    pass->calibrations[i] = *ktm_weighting_calibration(weighting, i);
  return KTM_OK;
}

static ktm_status book(const ktm_sample_info *info, const ktm_histograms *standard,
                       const double *y_cut, int y_cut_count, ktm_pass *pass, ktm_error *error) {
  enum { MAX_BOOKINGS = 128 };
  ktm_booking bookings[MAX_BOOKINGS + KTM_COMPARED_FRACTIONS];
  size_t count = 0;
  for (; count < standard->count && count < MAX_BOOKINGS; count++) {
    const ktm_histogram *h = &standard->booked[count];
    if (h->charged && !pass->settings->hadrons.on) break;
    bookings[count] = (ktm_booking){h->path, h->quantity->name, h->x, h->x_count, h->charged};
  }
  /* A histogram needs two points, and the table may have one. */
  double x[KTM_MAX_COMPARED_Y_CUTS + 1];
  memcpy(x, y_cut, (size_t)y_cut_count * sizeof *x);
  x[y_cut_count] = 2 * x[y_cut_count - 1];
  char paths[KTM_COMPARED_FRACTIONS][32];
  for (int i = 0; i < KTM_COMPARED_FRACTIONS; i++) {
    snprintf(paths[i], sizeof paths[i], "/durham_r%d", i + 2);
    bookings[count++] = (ktm_booking){paths[i], paths[i] + 1, x, y_cut_count + 1, 0};
  }
  pass->unit_weight = info->unit_weight;
  KTM_TRY(ktm_histograms_alloc(info, bookings, count, &pass->histograms, error));
  return ktm_histograms_alloc(info, bookings, count, &pass->excess, error);
}

size_t ktm_pass_fraction_histogram(const ktm_pass *pass, int fraction) {
  return pass->histograms->count - KTM_COMPARED_FRACTIONS + (size_t)fraction;
}

/* The file is the one that `run` would write, so it leaves out the rows of the table. */
static ktm_status write_histograms(const ktm_pass *pass, ktm_histograms *standard,
                                   ktm_error *error) {
  const ktm_histograms *set = pass->histograms;
  size_t rows = set->booked[ktm_pass_fraction_histogram(pass, 0)].first_row;
  memcpy(standard->sums, set->sums, rows * set->row_size * sizeof *set->sums);
  return ktm_histograms_write(standard, pass->histogram_path, &pass->summary,
                              pass->settings->run.force, error);
}

static ktm_status fill(ktm_pass *pass, const ktm_generator *generator, const ktm_monitor *monitor,
                       ktm_error *error) {
  static const ktm_sink_methods methods = {
      .prepare = prepare, .append = append, .in_collision_frame = true};
  pass_sink sink = {{&methods}, pass};
  ktm_loop_result result;
  KTM_TRY(keep_calibrations(generator, pass, error));
  KTM_TRY(ktm_loop_over_events(generator, (ktm_event_range){0, pass->settings->run.events}, 0,
                               (ktm_sink *[]){&sink.base}, 1, monitor, &result, error));
  ktm_summarise(ktm_generator_warm_up_tally(generator), &result.tally, &pass->summary);
  pass->warm_up_errors = ktm_generator_warm_up_tally(generator)->errors;
  ktm_check_weights(ktm_generator_info(generator), ktm_generator_warm_up_tally(generator),
                    &result.tally, monitor);
  return KTM_OK;
}

ktm_status ktm_pass_run(ktm_pass *pass, const double *y_cut, int y_cut_count,
                        const ktm_monitor *monitor, ktm_error *error) {
  ktm_generator *generator;
  KTM_TRY(ktm_generator_alloc_for(pass->settings, KTM_COMMAND_RUN, monitor, &generator, error));
  const ktm_sample_info *info = ktm_generator_info(generator);
  ktm_histograms *standard;
  ktm_status status = ktm_histograms_alloc(info, NULL, 0, &standard, error);
  if (status == KTM_OK) status = book(info, standard, y_cut, y_cut_count, pass, error);
  if (status == KTM_OK)
    status = ktm_generator_choose_backend(generator, (double)pass->settings->run.events,
                                          generator->settings->sampling.threads, 1, error);
  if (status == KTM_OK) status = fill(pass, generator, monitor, error);
  if (status == KTM_OK && pass->histogram_path) status = write_histograms(pass, standard, error);
  ktm_histograms_free(standard);
  ktm_generator_free(generator);
  return status;
}

void ktm_pass_release(ktm_pass *pass) {
  ktm_settings_free(pass->settings);
  free(pass->histogram_path);
  ktm_histograms_free(pass->histograms);
  ktm_histograms_free(pass->excess);
  free(pass->calibrations);
  ktm_buffer_free(&pass->by_channel);
}
