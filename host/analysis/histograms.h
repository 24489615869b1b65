/* A set of histograms: what is booked, and one flat array of sums. */
#ifndef KTM_HOST_ANALYSIS_HISTOGRAMS_H
#define KTM_HOST_ANALYSIS_HISTOGRAMS_H

#include "host/analysis/quantities.h"
#include "ktmerge/histograms.h"

/* A row of sums is the number of entries, then these for each weight. */
enum { KTM_SUM_W, KTM_SUM_W2, KTM_SUM_WX, KTM_SUM_WX2, KTM_MOMENTS };

/* It has x_count + 1 rows: row r holds the values that r of its x do not exceed. So the first is
 * the underflow and the last the overflow. For a rate, row r holds by how much the sums at x[r - 1]
 * exceed those at x[r], which makes a whole range of y_cut two entries. */
typedef struct {
  char *path;
  const ktm_quantity *quantity;
  double *x;
  int x_count;
  double bins_per_unit; /* for a first guess at the bin; 0 if the bins are uneven */
  bool charged;
  size_t first_row;
} ktm_histogram;

struct ktm_histograms {
  ktm_histogram *booked;
  size_t count;
  int weight_count;
  char **weight_names;
  char **weight_labels; /* as they stand in paths */
  char *card;
  double energy;           /* of the collisions; 0 if unknown */
  bool needs_cambridge[2]; /* for all particles, and for charged ones */
  size_t row_size, sum_count;
  double *sums;              /* row 0 counts the events, with x = 1 for those that hold hadrons */
  ktm_cross_section *stated; /* for each weight, by the file that they were read from; else 0 */
};

typedef struct {
  double entries, moment[KTM_MOMENTS];
} ktm_bin_sums;

/* The sums of a row for one weight. */
ktm_bin_sums ktm_histograms_row(const ktm_histograms *set, size_t row, int weight);

/* A bin as a reader wants it: (1/sigma) dsigma/dx between its edges, or the rate at y_cut = x. */
typedef struct {
  double low, high, x;
  double value, error;
  ktm_bin_sums sums; /* not normalised */
} ktm_bin;

int ktm_histogram_bins(const ktm_histogram *histogram);
/* `bin` counts from 0. */
ktm_bin ktm_histogram_bin(const ktm_histograms *set, const ktm_histogram *histogram, int bin,
                          int weight);
/* False for a histogram of charged particles when no event had any. */
bool ktm_histogram_applies(const ktm_histograms *set, const ktm_histogram *histogram);

bool ktm_histograms_of_hadrons(const ktm_histograms *set);

double ktm_histograms_effective_events(const ktm_histograms *set, int weight);
/* A weight's cross section is the first one's times the ratio of their sums. */
ktm_cross_section ktm_histograms_cross_section(const ktm_histograms *set, int weight,
                                               ktm_cross_section of_first);

/* Adds events to any array of set->sum_count sums. */
ktm_status ktm_histograms_fill_sums(const ktm_histograms *set, const ktm_event *events,
                                    size_t count, double *sums, ktm_error *error);

/* KTM_BAD_INPUT unless both have the same bins and weights. */
ktm_status ktm_histograms_add(ktm_histograms *sum, const ktm_histograms *part, ktm_error *error);
ktm_status ktm_histograms_set_card(ktm_histograms *set, const char *card, ktm_error *error);

#endif
