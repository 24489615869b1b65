#include "tests/support/slices.h"

#include "host/analysis/jet_cuts.h"
#include "host/analysis/momentum.h"
#include "host/analysis/selection.h"
#include "ktmerge/observables.h"
#include "tests/support/sample.h"
#include "tests/support/settings.h"

#include <criterion/criterion.h>
#include <gsl/gsl_cdf.h>

enum { MOST_PARTICLES = 1024, FEWEST_IN_BIN = 20 };

static const char *const names[SLICE_OBSERVABLES] = {
    "hard partons",         "softest node", "particles",  "jets at half the resolution",
    "softest jet's energy", "its angle",    "quark pairs"};

/* In units of bins. The nodes show the events that the shower has promoted. */
static void observe(const ktm_event *event, double y_cut, double *values) {
  static ktm_momentum momenta[MOST_PARTICLES], jets[MOST_PARTICLES];
  cr_assert_leq(event->particle_count, MOST_PARTICLES);
  const size_t count = ktm_select_particles(event, false, momenta);
  const double energy = ktm_total_energy(momenta, count);
  size_t finer = 0, found = 0;
  ktm_find_jets(momenta, count, KTM_DURHAM, y_cut / 4, jets, &finer, NULL);
  ktm_find_jets(momenta, count, KTM_DURHAM, y_cut, jets, &found, NULL);
  const ktm_momentum softest = jets[found - 1];
  values[0] = event->hard_count;
  values[1] = 6 * event->scale / (energy * sqrt(y_cut));
  values[2] = 4 * log((double)count) - (count > 20 ? 10 : 3);
  values[3] = (double)finer;
  values[4] = 8 * softest.e * (double)found / energy;
  values[5] = SLICE_BINS * fabs(ktm_direction(ktm_spatial(softest)).z);
  values[6] = 0;
  for (int i = 0; i < event->hard_count; i++)
    values[6] += event->hard[i].id < 0;
}

static void fill(slice *sums, const ktm_event *event, double y_cut, double pb) {
  double values[SLICE_OBSERVABLES];
  observe(event, y_cut, values);
  for (int k = 0; k < SLICE_OBSERVABLES; k++) {
    const int bin = (int)fmin(fmax(values[k], 0), SLICE_BINS - 1);
    sums->pb[k][bin] += pb;
    sums->pb2[k][bin] += pb * pb;
  }
  sums->passed++;
  sums->total.pb += pb;
  sums->total.error_pb += pb * pb;
}

slice slice_of(ktm_generator *generator, const char *cuts, int events) {
  ktm_settings *settings = given_settings(KTM_COMMAND_RUN, "%s", cuts);
  const ktm_sample_info *info = ktm_generator_info(generator);
  slice sums = {0};
  double last_pz = 0;
  int family = 0;
  for (int i = 0; i < events; i++) {
    const ktm_event *event = next_event(generator);
    bool passes = false;
    ktm_passes_jet_cuts(&settings->analysis, event, &passes, NULL);
    if (!passes) continue;
    fill(&sums, event, settings->analysis.jet_y_cut,
         event->weights[event->weight_count - 1] / events);
    family = event->hard[0].momentum.pz == last_pz ? family + 1 : 1;
    last_pz = event->hard[0].momentum.pz;
    sums.siblings += family == 2 ? 2 : family > 2;
    if (event->weights[0] > info->unit_weight) sums.heavy_pb += event->weights[0] / events;
  }
  const double variance = fmax(0, sums.total.error_pb - square(sums.total.pb) / events);
  sums.total.error_pb =
      hypot(sqrt(variance), sums.total.pb * info->normalisation.error_pb / info->normalisation.pb);
  ktm_generator_free(generator);
  ktm_settings_free(settings);
  return sums;
}

void expect_like_shapes(const slice *a, const slice *b) {
  for (int k = 0; k < SLICE_OBSERVABLES; k++) {
    double chi_square = 0;
    int bins = 0;
    for (int bin = 0; bin < SLICE_BINS; bin++) {
      const double in_a = a->pb[k][bin] / a->total.pb, in_b = b->pb[k][bin] / b->total.pb;
      /* By the larger share, so that a bin which one sample lacks counts. */
      if (fmax(in_a, in_b) * fmin(a->passed, b->passed) < FEWEST_IN_BIN) continue;
      chi_square += square(in_a - in_b) /
                    (a->pb2[k][bin] / square(a->total.pb) + b->pb2[k][bin] / square(b->total.pb));
      bins++;
    }
    cr_assert_gt(bins, 0);
    cr_expect_gt(gsl_cdf_chisq_Q(chi_square, fmax(bins - 1, 1)), 2e-5, "%s: %.1f in %d bins",
                 names[k], chi_square, bins);
  }
}

slice expect_cut_sample_like_slice(const char *common, const char *cuts, const char *options,
                                   int inclusive_events, int cut_events) {
  const slice expected = slice_of(open_generator("%s", common), cuts, inclusive_events);
  const slice got =
      slice_of(open_generator("%s %s %s --seed 2", common, cuts, options), cuts, cut_events);
  cr_expect_eq(got.passed, cut_events);
  expect_compatible(got.total, expected.total, cuts);
  expect_like_shapes(&got, &expected);
  return got;
}
