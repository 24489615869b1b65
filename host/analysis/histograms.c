#include "host/analysis/histograms.h"

#include "host/analysis/weight_label.h"
#include "host/base/error.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_BOOKINGS = 4096, MAX_X = 100000, MAX_NAMED_WEIGHTS = 100000 };

static ktm_status check_booking(const ktm_booking *booking, ktm_error *error) {
  static const char allowed[] =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789/_-.";
  const char *path = booking->path ? booking->path : "";
  if (path[0] != '/' || path[strspn(path, allowed)] != '\0')
    return ktm_fail(error, KTM_BAD_INPUT,
                    "the histogram path '%s' must be '/', then letters, digits and /_-.", path);
  const ktm_quantity *quantity = ktm_quantity_named(booking->observable ? booking->observable : "");
  if (!quantity)
    return ktm_fail(error, KTM_BAD_INPUT, "%s: there is no observable '%s'", path,
                    booking->observable ? booking->observable : "");
  if (!booking->x || booking->x_count < 2 || booking->x_count > MAX_X)
    return ktm_fail(error, KTM_BAD_INPUT, "%s: it needs from 2 to %d values of x", path, MAX_X);
  double previous = quantity->kind == KTM_JET_RATE ? 0 : -INFINITY;
  for (int i = 0; i < booking->x_count; previous = booking->x[i++])
    if (!(booking->x[i] > previous && isfinite(booking->x[i])))
      return ktm_fail(error, KTM_BAD_INPUT, "%s: x must be finite and rise, and y_cut be positive",
                      path);
  return KTM_OK;
}

static ktm_status book(ktm_histograms *set, const ktm_booking *booking, ktm_error *error) {
  KTM_TRY(check_booking(booking, error));
  for (size_t i = 0; i < set->count; i++)
    if (strcmp(set->booked[i].path, booking->path) == 0)
      return ktm_fail(error, KTM_BAD_INPUT, "%s is booked twice", booking->path);
  ktm_histogram *booked = realloc(set->booked, (set->count + 1) * sizeof *booked);
  if (!booked) return ktm_out_of_memory(error);
  set->booked = booked;
  size_t bytes = (size_t)booking->x_count * sizeof(double);
  ktm_histogram *added = &booked[set->count++];
  *added = (ktm_histogram){.path = strdup(booking->path),
                           .quantity = ktm_quantity_named(booking->observable),
                           .x = malloc(bytes),
                           .x_count = booking->x_count,
                           .charged = booking->charged != 0,
                           .first_row = set->sum_count / set->row_size};
  if (!added->path || !added->x) return ktm_out_of_memory(error);
  memcpy(added->x, booking->x, bytes);
  double per_unit = (added->x_count - 1) / (added->x[added->x_count - 1] - added->x[0]);
  if (fabs((added->x[1] - added->x[0]) * per_unit - 1) < 1e-6) added->bins_per_unit = per_unit;
  set->needs_cambridge[added->charged] |= strstr(booking->observable, "cambridge") != NULL;
  set->sum_count += ((size_t)booking->x_count + 1) * set->row_size;
  return KTM_OK;
}

static ktm_status book_standard(ktm_histograms *set, bool charged, ktm_error *error) {
  const ktm_quantity *quantity;
  for (int i = 0; (quantity = ktm_quantity_at(i)); i++) {
    if (charged && !quantity->also_charged) continue;
    char path[64];
    double x[KTM_MAX_STANDARD_X];
    snprintf(path, sizeof path, "/ktmerge/%s%s", charged ? "charged_" : "", quantity->name);
    ktm_standard_x(quantity, x);
    KTM_TRY(book(set, &(ktm_booking){path, quantity->name, x, quantity->x.count, charged}, error));
  }
  return KTM_OK;
}

static ktm_status name_weights(ktm_histograms *set, const char *const *names, size_t count,
                               ktm_error *error) {
  set->weight_names = (char **)calloc(count, sizeof(char *));
  set->weight_labels = (char **)calloc(count, sizeof(char *));
  set->stated = calloc(count, sizeof *set->stated);
  if (!set->weight_names || !set->weight_labels || !set->stated) return ktm_out_of_memory(error);
  set->weight_count = (int)count;
  for (int k = 0; k < set->weight_count; k++) {
    set->weight_names[k] = strdup(names[k] ? names[k] : "");
    if (!set->weight_names[k]) return ktm_out_of_memory(error);
    set->weight_labels[k] = ktm_weight_label(set->weight_names[k], set->weight_labels, k);
    if (!set->weight_labels[k]) return ktm_out_of_memory(error);
  }
  return KTM_OK;
}

static ktm_status build(ktm_histograms *set, const ktm_sample_info *info,
                        const ktm_booking *bookings, size_t booking_count, ktm_error *error) {
  set->energy = 2 * info->beam_energy;
  set->sum_count = set->row_size = 1 + KTM_MOMENTS * (size_t)set->weight_count;
  KTM_TRY(ktm_histograms_set_card(set, info->card ? info->card : "", error));
  for (size_t i = 0; bookings && i < booking_count; i++)
    KTM_TRY(book(set, &bookings[i], error));
  for (int charged = 0; !bookings && charged < 2; charged++)
    KTM_TRY(book_standard(set, charged, error));
  set->sums = calloc(set->sum_count, sizeof *set->sums);
  return set->sums ? KTM_OK : ktm_out_of_memory(error);
}

ktm_status ktm_histograms_alloc(const ktm_sample_info *info, const ktm_booking *bookings,
                                size_t booking_count, ktm_histograms **histograms,
                                ktm_error *error) {
  *histograms = NULL;
  if (info->weight_count < 1 || info->weight_count > KTM_MAX_WEIGHTS)
    return ktm_fail(error, KTM_BAD_INPUT, "histograms take from 1 to %d weights, not %d",
                    KTM_MAX_WEIGHTS, info->weight_count);
  return ktm_histograms_alloc_named(info, info->weight_names, (size_t)info->weight_count, bookings,
                                    booking_count, histograms, error);
}

ktm_status ktm_histograms_alloc_named(const ktm_sample_info *info, const char *const *weight_names,
                                      size_t weight_count, const ktm_booking *bookings,
                                      size_t booking_count, ktm_histograms **histograms,
                                      ktm_error *error) {
  *histograms = NULL;
  if (weight_count < 1 || weight_count > MAX_NAMED_WEIGHTS)
    return ktm_fail(error, KTM_BAD_INPUT, "histograms take from 1 to %d weights, not %zu",
                    MAX_NAMED_WEIGHTS, weight_count);
  if (booking_count > MAX_BOOKINGS)
    return ktm_fail(error, KTM_BAD_INPUT, "at most %d histograms can be booked", MAX_BOOKINGS);
  ktm_histograms *set = calloc(1, sizeof *set);
  if (!set) return ktm_out_of_memory(error);
  ktm_status status = name_weights(set, weight_names, weight_count, error);
  if (status == KTM_OK) status = build(set, info, bookings, booking_count, error);
  if (status == KTM_OK)
    *histograms = set;
  else
    ktm_histograms_free(set);
  return status;
}

void ktm_histograms_free(ktm_histograms *histograms) {
  if (!histograms) return;
  for (size_t i = 0; i < histograms->count; i++) {
    free(histograms->booked[i].path);
    free(histograms->booked[i].x);
  }
  for (int i = 0; i < histograms->weight_count; i++) {
    free(histograms->weight_names[i]);
    free(histograms->weight_labels[i]);
  }
  free((void *)histograms->weight_names);
  free((void *)histograms->weight_labels);
  free(histograms->stated);
  free(histograms->booked);
  free(histograms->card);
  free(histograms->sums);
  free(histograms);
}

ktm_status ktm_histograms_set_card(ktm_histograms *set, const char *card, ktm_error *error) {
  char *copy = strdup(card);
  if (!copy) return ktm_out_of_memory(error);
  free(set->card);
  set->card = copy;
  return KTM_OK;
}

double *ktm_histograms_sums(ktm_histograms *histograms, size_t *count) {
  *count = histograms->sum_count;
  return histograms->sums;
}

static bool same_booking(const ktm_histogram *a, const ktm_histogram *b) {
  return a->quantity == b->quantity && a->charged == b->charged && a->x_count == b->x_count &&
         memcmp((const void *)a->x, (const void *)b->x, (size_t)a->x_count * sizeof *a->x) == 0;
}

ktm_status ktm_histograms_add(ktm_histograms *sum, const ktm_histograms *part, ktm_error *error) {
  bool same = sum->weight_count == part->weight_count;
  for (int i = 0; same && i < sum->weight_count; i++)
    same = strcmp(sum->weight_names[i], part->weight_names[i]) == 0;
  if (!same) return ktm_fail(error, KTM_BAD_INPUT, "the histograms have different weights");
  same = sum->count == part->count;
  for (size_t i = 0; same && i < sum->count; i++)
    same = same_booking(&sum->booked[i], &part->booked[i]);
  if (!same) return ktm_fail(error, KTM_BAD_INPUT, "the histograms have different bins");
  for (size_t i = 0; i < sum->sum_count; i++)
    sum->sums[i] += part->sums[i];
  return KTM_OK;
}

ktm_bin_sums ktm_histograms_row(const ktm_histograms *set, size_t row, int weight) {
  const double *sums = set->sums + row * set->row_size;
  ktm_bin_sums result = {.entries = sums[0]};
  memcpy(result.moment, sums + 1 + KTM_MOMENTS * weight, sizeof result.moment);
  return result;
}

bool ktm_histogram_applies(const ktm_histograms *set, const ktm_histogram *histogram) {
  for (size_t i = 0; histogram->charged && i < set->count; i++)
    for (int r = 0; set->booked[i].charged && r <= set->booked[i].x_count; r++)
      if (ktm_histograms_row(set, set->booked[i].first_row + (size_t)r, 0).entries != 0)
        return true;
  return !histogram->charged;
}

bool ktm_histograms_of_hadrons(const ktm_histograms *set) {
  return ktm_histograms_row(set, 0, 0).moment[KTM_SUM_WX] != 0;
}

double ktm_histograms_effective_events(const ktm_histograms *set, int weight) {
  const ktm_bin_sums all = ktm_histograms_row(set, 0, weight);
  const double sum = all.moment[KTM_SUM_W];
  return sum != 0 ? sum * sum / all.moment[KTM_SUM_W2] : 0;
}

ktm_cross_section ktm_histograms_cross_section(const ktm_histograms *set, int weight,
                                               ktm_cross_section of_first) {
  if (weight == 0) return of_first;
  const double first = ktm_histograms_row(set, 0, 0).moment[KTM_SUM_W];
  const double sum = ktm_histograms_row(set, 0, weight).moment[KTM_SUM_W];
  const double ratio = first != 0 ? sum / first : 0;
  return (ktm_cross_section){of_first.pb * ratio, of_first.error_pb * fabs(ratio)};
}

int ktm_histogram_bins(const ktm_histogram *histogram) {
  return histogram->x_count - (histogram->quantity->kind != KTM_JET_RATE);
}

/* A rate's edges lie halfway between its points, on a logarithmic axis. */
static double rate_edge(const ktm_histogram *histogram, int edge) {
  const double *x = histogram->x;
  if (edge == 0) return x[0] * sqrt(x[0] / x[1]);
  if (edge == histogram->x_count) return x[edge - 1] * sqrt(x[edge - 1] / x[edge - 2]);
  return sqrt(x[edge - 1] * x[edge]);
}

static ktm_bin_sums rate_sums(const ktm_histograms *set, const ktm_histogram *histogram, int point,
                              int weight) {
  ktm_bin_sums sums = {0};
  for (int r = histogram->x_count; r > point; r--) {
    ktm_bin_sums row = ktm_histograms_row(set, histogram->first_row + (size_t)r, weight);
    sums.entries += row.entries;
    /* Where no event is left, what is left of the weights is rounding. */
    for (int m = KTM_SUM_W; m <= KTM_SUM_W2; m++)
      sums.moment[m] = sums.entries != 0 ? sums.moment[m] + row.moment[m] : 0;
  }
  sums.moment[KTM_SUM_WX] = sums.moment[KTM_SUM_W] * histogram->x[point];
  sums.moment[KTM_SUM_WX2] = sums.moment[KTM_SUM_WX] * histogram->x[point];
  return sums;
}

ktm_bin ktm_histogram_bin(const ktm_histograms *set, const ktm_histogram *histogram, int bin,
                          int weight) {
  const double *x = histogram->x;
  bool rate = histogram->quantity->kind == KTM_JET_RATE;
  ktm_bin b = {.low = rate ? rate_edge(histogram, bin) : x[bin],
               .high = rate ? rate_edge(histogram, bin + 1) : x[bin + 1]};
  b.x = rate ? x[bin] : 0.5 * (b.low + b.high);
  b.sums = rate ? rate_sums(set, histogram, bin, weight)
                : ktm_histograms_row(set, histogram->first_row + 1 + (size_t)bin, weight);
  ktm_bin_sums all = ktm_histograms_row(set, 0, weight);
  double total = all.moment[KTM_SUM_W], width = rate ? 1 : b.high - b.low;
  if (total == 0) return b;
  double share = b.sums.moment[KTM_SUM_W] / total, variance = b.sums.moment[KTM_SUM_W2];
  /* An event is in the bin or not: the error is binomial. Particles are counted as independent. */
  if (histogram->quantity->kind != KTM_OF_PARTICLE)
    variance = variance * (1 - 2 * share) + share * share * all.moment[KTM_SUM_W2];
  b.value = share / width;
  b.error = sqrt(fmax(variance, 0)) / fabs(total) / width;
  return b;
}
