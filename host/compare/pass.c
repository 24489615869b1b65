#include "host/compare/pass.h"

#include "host/base/error.h"
#include "host/model/weighting.h"
#include "host/run/driver.h"
#include "host/run/weight_checks.h"
#include "host/run/worker.h"

#include <math.h>
#include <stdio.h>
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

/* A part is the sums of the histograms, then those of the excess if it has any. */
static ktm_status prepare(const ktm_sink *sink, const ktm_event *events, size_t count,
                          void **scratch, ktm_buffer *part, ktm_error *error) {
  (void)scratch;
  const ktm_pass *pass = ((const pass_sink *)sink)->pass;
  const ktm_histograms *set = pass->histograms;
  double *sums = sums_in(part, set->sum_count);
  if (!sums) return ktm_out_of_memory(error);
  KTM_TRY(ktm_histograms_fill_sums(set, events, count, sums, error));
  for (size_t k = 0; k < count && set->weight_count > 1; k++) {
    double excess = events[k].weights[0] - pass->unit_weight, weights[KTM_MAX_WEIGHTS];
    if (fabs(excess) < 1e-14 * pass->unit_weight) continue;
    ktm_event event = events[k];
    for (int i = 0; i < event.weight_count; i++)
      weights[i] = event.weights[i] * excess;
    event.weights = weights;
    sums = sums_in(part, 2 * set->sum_count);
    if (!sums) return ktm_out_of_memory(error);
    KTM_TRY(ktm_histograms_fill_sums(set, &event, 1, sums + set->sum_count, error));
  }
  return KTM_OK;
}

static ktm_status append(ktm_sink *sink, const void *part, size_t bytes, ktm_error *error) {
  (void)error;
  const ktm_pass *pass = ((pass_sink *)sink)->pass;
  const size_t count = pass->histograms->sum_count;
  const double *sums = part;
  for (size_t i = 0; i < count; i++)
    pass->histograms->sums[i] += sums[i];
  for (size_t i = count; i < bytes / sizeof *sums; i++)
    pass->excess->sums[i - count] += sums[i];
  return KTM_OK;
}

static ktm_status book(const ktm_sample_info *info, const ktm_histograms *standard,
                       const double *y_cut, int y_cut_count, ktm_pass *pass, ktm_error *error) {
  enum { MAX_BOOKINGS = 128 };
  ktm_booking bookings[MAX_BOOKINGS + KTM_COMPARED_FRACTIONS];
  size_t count = 0;
  for (; count < standard->count && count < MAX_BOOKINGS && !standard->booked[count].charged;
       count++) {
    const ktm_histogram *h = &standard->booked[count];
    bookings[count] = (ktm_booking){h->path, h->quantity->name, h->x, h->x_count, 0};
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
  static const ktm_sink_methods methods = {.prepare = prepare, .append = append};
  pass_sink sink = {{&methods}, pass};
  ktm_drive_result result;
  KTM_TRY(ktm_drive(generator, (ktm_event_range){0, pass->settings->run.events}, 0,
                    (ktm_sink *[]){&sink.base}, 1, monitor, &result, error));
  ktm_summarise(ktm_generator_warm_up_tally(generator), &result.tally, &pass->summary);
  ktm_check_weights(ktm_generator_info(generator), ktm_generator_warm_up_tally(generator),
                    &result.tally, monitor);
  return KTM_OK;
}

ktm_status ktm_pass_run(ktm_pass *pass, const double *y_cut, int y_cut_count,
                        const ktm_monitor *monitor, ktm_error *error) {
  ktm_generator *generator;
  KTM_TRY(ktm_generator_alloc(pass->settings, monitor, &generator, error));
  const ktm_sample_info *info = ktm_generator_info(generator);
  ktm_histograms *standard;
  ktm_status status = ktm_histograms_alloc(info, NULL, 0, &standard, error);
  if (status == KTM_OK) status = book(info, standard, y_cut, y_cut_count, pass, error);
  if (status == KTM_OK) status = fill(pass, generator, monitor, error);
  if (status == KTM_OK && pass->histogram_path) status = write_histograms(pass, standard, error);
  ktm_histograms_free(standard);
  ktm_generator_free(generator);
  return status;
}
