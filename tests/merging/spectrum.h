/* Cross sections in bins, from the product's generator. */
#ifndef KTM_TESTS_MERGING_SPECTRUM_H
#define KTM_TESTS_MERGING_SPECTRUM_H

#include "ktmerge/generator.h"

enum { SAMPLE_BINS = 128, SAMPLE_WEIGHTS = 16 };

typedef struct {
  double pb[SAMPLE_BINS], variance[SAMPLE_BINS];
  int entries[SAMPLE_BINS];
} spectrum;

typedef struct {
  spectrum by_weight[SAMPLE_WEIGHTS];
  ktm_summary summary;
} sample;

void add_to_spectrum(spectrum *sums, int bin, double pb);

/* Frees the settings. */
void fill_sample(ktm_settings *settings, size_t events, int (*bin_of)(const ktm_event *),
                 sample *result);

/* Adds the bins in which both have 30 entries or more to a chi-square. */
typedef struct {
  double value;
  int bins;
} chi_square;
void add_chi_square(const spectrum *a, const spectrum *b, chi_square *sum);

#endif
