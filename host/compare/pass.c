#include "host/compare/pass.h"

#include "host/base/error.h"
#include "host/model/weighting.h"
#include "host/run/driver.h"
#include "host/run/worker.h"

#include <stdio.h>
#include <string.h>

typedef struct {
  ktm_sink base;
  ktm_histograms *set;
} paired_sink;

/* The squares of the differences give the covariance of each scheme with the first. */
static ktm_status prepare(const ktm_sink *sink, const ktm_event *events, size_t count,
                          void **scratch, ktm_buffer *part, ktm_error *error) {
  (void)scratch;
  const ktm_histograms *set = ((const paired_sink *)sink)->set;
  double *sums = ktm_buffer_reserve(part, set->sum_count * sizeof *sums), weights[KTM_MAX_WEIGHTS];
  if (!sums) return ktm_out_of_memory(error);
  part->size = set->sum_count * sizeof *sums;
  memset(sums, 0, part->size);
  for (size_t k = 0; k < count; k++) {
    ktm_event event = events[k];
    memcpy(weights, event.weights, (size_t)event.weight_count * sizeof *weights);
    for (int i = 1; i < events[k].weight_count; i++)
      weights[event.weight_count++] = event.weights[i] - event.weights[0];
    event.weights = weights;
    KTM_TRY(ktm_histograms_fill_sums(set, &event, 1, sums, error));
  }
  return KTM_OK;
}

static ktm_status append(ktm_sink *sink, const void *part, size_t bytes, ktm_error *error) {
  (void)error;
  for (size_t i = 0; i < bytes / sizeof(double); i++)
    ((paired_sink *)sink)->set->sums[i] += ((const double *)part)[i];
  return KTM_OK;
}

static ktm_status book(const ktm_sample_info *info, const ktm_histograms *standard,
                       const double *y_cut, int y_cut_count, ktm_histograms **set,
                       ktm_error *error) {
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
  ktm_sample_info paired = *info;
  for (int i = 1; i < info->weight_count; i++)
    paired.weight_names[paired.weight_count++] = NULL;
  return ktm_histograms_alloc(&paired, bookings, count, set, error);
}

size_t ktm_pass_fraction_histogram(const ktm_pass *pass, int fraction) {
  return pass->histograms->count - KTM_COMPARED_FRACTIONS + (size_t)fraction;
}

/* The file is the one that `run` would write: the first rows, and the first weights of each. */
static ktm_status write_histograms(const ktm_pass *pass, ktm_histograms *standard,
                                   ktm_error *error) {
  const ktm_histograms *set = pass->histograms;
  for (size_t row = 0; row < set->booked[ktm_pass_fraction_histogram(pass, 0)].first_row; row++)
    memcpy(standard->sums + row * standard->row_size, set->sums + row * set->row_size,
           standard->row_size * sizeof *set->sums);
  return ktm_histograms_write(standard, pass->histogram_path, &pass->summary,
                              pass->settings->run.force, error);
}

static ktm_status fill(ktm_pass *pass, const ktm_generator *generator, const ktm_monitor *monitor,
                       ktm_error *error) {
  static const ktm_sink_methods methods = {.prepare = prepare, .append = append};
  paired_sink sink = {{&methods}, pass->histograms};
  ktm_drive_result result;
  KTM_TRY(ktm_drive(generator, (ktm_event_range){0, pass->settings->run.events}, 0,
                    (ktm_sink *[]){&sink.base}, 1, monitor, &result, error));
  ktm_summarise(ktm_generator_warm_up_tally(generator), &result.tally, &pass->summary);
  ktm_warn_of_poor_weights(ktm_generator_info(generator)->weight_names, &pass->summary, monitor);
  return KTM_OK;
}

ktm_status ktm_pass_run(ktm_pass *pass, const double *y_cut, int y_cut_count,
                        const ktm_monitor *monitor, ktm_error *error) {
  ktm_generator *generator;
  KTM_TRY(ktm_generator_alloc(pass->settings, monitor, &generator, error));
  const ktm_sample_info *info = ktm_generator_info(generator);
  ktm_histograms *standard;
  ktm_status status = ktm_histograms_alloc(info, NULL, 0, &standard, error);
  if (status == KTM_OK) status = book(info, standard, y_cut, y_cut_count, &pass->histograms, error);
  if (status == KTM_OK) status = fill(pass, generator, monitor, error);
  if (status == KTM_OK && pass->histogram_path) status = write_histograms(pass, standard, error);
  ktm_histograms_free(standard);
  ktm_generator_free(generator);
  return status;
}
