#include "tests/merging/spectrum.h"

#include <criterion/criterion.h>
#include <math.h>

void add_to_spectrum(spectrum *sums, int bin, double pb) {
  sums->pb[bin] += pb;
  sums->variance[bin] += pb * pb;
  sums->entries[bin] += pb != 0;
}

void fill_sample(ktm_settings *settings, size_t events, int (*bin_of)(const ktm_event *),
                 sample *result) {
  ktm_generator *generator;
  ktm_error error;
  cr_assert_eq(ktm_generator_alloc(settings, NULL, &generator, &error), KTM_OK, "%s",
               error.message);
  memset(result, 0, sizeof *result);
  for (size_t left = events, count; left > 0; left -= count) {
    const ktm_event *batch;
    cr_assert_eq(ktm_generator_next(generator, left, &batch, &count, &error), KTM_OK, "%s",
                 error.message);
    for (const ktm_event *event = batch; event < batch + count; event++)
      for (int i = 0, bin = bin_of(event); i < event->weight_count; i++)
        add_to_spectrum(&result->by_weight[i], bin, event->weights[i] / (double)events);
  }
  ktm_generator_summary(generator, &result->summary);
  ktm_generator_free(generator);
  ktm_settings_free(settings);
}

void add_chi_square(const spectrum *a, const spectrum *b, chi_square *sum) {
  for (int bin = 0; bin < SAMPLE_BINS; bin++) {
    if (a->entries[bin] < 30 || b->entries[bin] < 30) continue;
    sum->value += pow(a->pb[bin] - b->pb[bin], 2) / (a->variance[bin] + b->variance[bin]);
    sum->bins++;
  }
}
