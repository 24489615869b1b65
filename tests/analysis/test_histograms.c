#include "host/analysis/histogram_sink.h"
#include "host/analysis/selection.h"
#include "host/analysis/yoda.h"
#include "sample.h"
#include "tests/support/files.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>

TestSuite(histograms, .init = enter_temporary_folder, .fini = leave_temporary_folder);

static ktm_histograms *filled(const toy_sample *s, size_t first, size_t end) {
  ktm_histograms *set;
  cr_assert_eq(ktm_histograms_alloc(&s->info, NULL, 0, &set, NULL), KTM_OK);
  cr_assert_eq(ktm_histograms_fill(set, s->events + first, end - first, NULL), KTM_OK);
  return set;
}

/* What one event adds to a bin, the slow way. */
static double entries_in_bin(const ktm_event *event, const ktm_histogram *h, ktm_bin bin) {
  ktm_momentum momenta[TOY_MAX_PARTICLES];
  size_t count = ktm_select_particles(event, h->charged, momenta);
  if (h->quantity->kind == KTM_JET_RATE) {
    ktm_find_jets(momenta, count, (ktm_jet_algorithm)h->quantity->source, bin.x, momenta, &count,
                  NULL);
    return fmin(fmax((double)count, 2), 6) == h->quantity->jets;
  }
  ktm_observables o;
  ktm_observe(momenta, count, &o, NULL);
  if (h->quantity->kind == KTM_OF_EVENT) return o.minor >= bin.low && o.minor < bin.high;
  double entries = 0;
  for (size_t i = 0; i < count; i++) {
    ktm_momentum p = momenta[i];
    double x = h->quantity->source == KTM_X_P
                   ? sqrt(p.px * p.px + p.py * p.py + p.pz * p.pz) / 45.5
                   : fabs(p.px * o.major_axis[0] + p.py * o.major_axis[1] + p.pz * o.major_axis[2]);
    entries += x >= bin.low && x < bin.high;
  }
  return entries;
}

Test(histograms, bins_equal_a_direct_count) {
  static const double x[] = {1e-4, 0.002, 0.03, 0.1, 0.5};
  const ktm_booking bookings[] = {{"/a", "durham_r2", x, 5, 0},    {"/b", "durham_r4", x, 5, 1},
                                  {"/c", "cambridge_r3", x, 5, 0}, {"/d", "cambridge_r6", x, 5, 0},
                                  {"/e", "minor", x, 5, 1},        {"/f", "x_p", x, 5, 1},
                                  {"/g", "pt_in", x, 5, 0}};
  toy_sample s = toy_sample_of(300, true, 5);
  ktm_histograms *set;
  cr_assert_eq(ktm_histograms_alloc(&s.info, bookings, 7, &set, NULL), KTM_OK);
  cr_assert_eq(ktm_histograms_fill(set, s.events, s.count, NULL), KTM_OK);
  for (const ktm_histogram *h = set->booked; h < set->booked + set->count; h++)
    for (int b = 0; b < ktm_histogram_bins(h); b++) {
      ktm_bin bin = ktm_histogram_bin(set, h, b, 2);
      double sum = 0, total = 0;
      for (const ktm_event *event = s.events; event < s.events + s.count; event++) {
        sum += event->weights[2] * entries_in_bin(event, h, bin);
        total += event->weights[2];
      }
      double width = h->quantity->kind == KTM_JET_RATE ? 1 : bin.high - bin.low;
      cr_expect_float_eq(bin.value, sum / total / width, 1e-10, "%s, bin %d", h->path, b);
    }
  ktm_histograms_free(set);
  toy_sample_free(&s);
}

Test(histograms, bad_bookings_are_refused) {
  static const double x[] = {0, 1, 1};
  const ktm_booking bad[] = {{"/a b", "minor", x, 2, 0},
                             {"/a", "minus", x, 2, 0},
                             {"/a", "minor", x, 3, 0},
                             {"/a", "minor", x, 1, 0},
                             {"/a", "durham_r2", x, 2, 0}};
  ktm_sample_info info = {.weight_count = 1};
  ktm_histograms *set;
  for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
    cr_expect_eq(ktm_histograms_alloc(&info, &bad[i], 1, &set, NULL), KTM_BAD_INPUT, "%zu", i);
}

static void feed(ktm_sink *sink, const toy_sample *s, size_t first, size_t end) {
  ktm_buffer part = {0};
  void *scratch = NULL;
  cr_assert_eq(sink->methods->prepare(sink, s->events + first, end - first, &scratch, &part, NULL),
               KTM_OK);
  cr_assert_eq(sink->methods->append(sink, part.data, part.size, NULL), KTM_OK);
  ktm_buffer_free(&part);
}

static ktm_sink *open_sink(const char *path, const toy_sample *s, const ktm_buffer *state) {
  ktm_sink *sink;
  cr_assert_eq(ktm_histogram_sink_alloc(path, &s->info, KTM_REPLACE_NOTHING, state->data,
                                        state->size, &sink, NULL),
               KTM_OK);
  return sink;
}

static void close_sink(ktm_sink *sink) {
  cr_assert_eq(sink->methods->finish(sink, &(ktm_summary){0}, NULL, NULL), KTM_OK);
  sink->methods->free(sink);
}

Test(histograms, a_reopened_sink_gives_the_same_bytes) {
  toy_sample s = toy_sample_of(200, false, 6);
  ktm_buffer state = {0};
  ktm_sink *whole = open_sink("whole.yoda", &s, &state), *cut = open_sink("cut.yoda", &s, &state);
  feed(whole, &s, 0, 100);
  feed(whole, &s, 100, 200);
  close_sink(whole);
  feed(cut, &s, 0, 100);
  cr_assert_eq(cut->methods->save(cut, &state, NULL), KTM_OK);
  close_sink(cut);
  cr_expect_not(same_files("whole.yoda", "cut.yoda"));
  cut = open_sink("cut.yoda", &s, &state);
  feed(cut, &s, 100, 200);
  close_sink(cut);
  cr_expect(same_files("whole.yoda", "cut.yoda"));
  s.info.weight_count = 2;
  cr_expect_eq(ktm_histogram_sink_alloc("x.yoda", &s.info, KTM_REPLACE_NOTHING, state.data,
                                        state.size, &cut, NULL),
               KTM_BAD_INPUT);
  ktm_buffer_free(&state);
  toy_sample_free(&s);
}

static ktm_histograms *through_a_file(ktm_histograms *set, const char *written_manifest) {
  ktm_yoda_origin origin = {.manifest = (char *)written_manifest};
  ktm_error error;
  cr_assert_eq(ktm_yoda_write(set, "h.yoda", KTM_REPLACE_ALL, NULL, &origin, NULL), KTM_OK);
  ktm_histograms_free(set);
  cr_assert_eq(ktm_yoda_read("h.yoda", &set, &origin, &error), KTM_OK, "%s", error.message);
  cr_expect_str_eq(origin.manifest, written_manifest);
  ktm_yoda_origin_free(&origin);
  return set;
}

static int differing_bins(const ktm_histograms *a, const ktm_histograms *b) {
  int count = 0;
  for (const ktm_histogram *h = a->booked; h < a->booked + a->count; h++)
    for (int i = 0; i < ktm_histogram_bins(h) * TOY_WEIGHTS; i++) {
      ktm_bin_sums x = ktm_histogram_bin(a, h, i / TOY_WEIGHTS, i % TOY_WEIGHTS).sums;
      ktm_bin_sums y = ktm_histogram_bin(b, h, i / TOY_WEIGHTS, i % TOY_WEIGHTS).sums;
      count += x.entries != y.entries;
      for (int m = 0; m < KTM_MOMENTS; m++)
        count += !(fabs(x.moment[m] - y.moment[m]) <= 1e-11 * (1 + fabs(x.moment[m])));
    }
  return count;
}

Test(histograms, files_add_up_to_the_whole_sample) {
  for (int hadrons = 0; hadrons < 2; hadrons++) {
    toy_sample s = toy_sample_of(400, hadrons, 7);
    ktm_histograms *whole = filled(&s, 0, 400), *sum = through_a_file(filled(&s, 0, 150), "abc 12");
    ktm_histograms *rest = through_a_file(filled(&s, 150, 400), "");
    cr_expect_gt(differing_bins(whole, sum), 1000);
    cr_assert_eq(ktm_histograms_add(sum, rest, NULL), KTM_OK);
    cr_expect_eq(differing_bins(whole, sum), 0);
    cr_expect_str_eq(sum->card, s.info.card);
    cr_expect_str_eq(sum->weight_names[2], s.info.weight_names[2]);
    rest->weight_names[1][0] = 'n';
    cr_expect_eq(ktm_histograms_add(sum, rest, NULL), KTM_BAD_INPUT);
    ktm_histograms_free(whole);
    ktm_histograms_free(sum);
    ktm_histograms_free(rest);
    toy_sample_free(&s);
  }
}

Test(histograms, hundreds_of_weights_are_filled_written_and_read) {
  enum { WEIGHTS = 300 };
  static char text[WEIGHTS][32];
  const char *names[WEIGHTS] = {"", "MUR=2.0 PDF=[1]", "MUR=2.0 PDF=(1)", "0", ""};
  double weights[WEIGHTS];
  for (int k = 0; k < WEIGHTS; k++) {
    snprintf(text[k], sizeof *text, "member %d", k);
    if (!names[k]) names[k] = text[k];
    weights[k] = k + 1;
  }
  toy_sample s = toy_sample_of(10, false, 9);
  for (size_t i = 0; i < s.count; i++) {
    s.events[i].weights = weights;
    s.events[i].weight_count = WEIGHTS;
  }
  ktm_histograms *set;
  cr_assert_eq(ktm_histograms_alloc_named(&s.info, names, WEIGHTS, NULL, 0, &set, NULL), KTM_OK);
  cr_assert_eq(ktm_histograms_fill(set, s.events, s.count, NULL), KTM_OK);
  set = through_a_file(set, "");
  cr_assert_eq(set->weight_count, WEIGHTS);
  for (int k = 0; k < WEIGHTS; k++) {
    cr_expect_str_eq(set->weight_names[k], names[k]);
    cr_expect_eq(ktm_histograms_row(set, 0, k).moment[KTM_SUM_W], 10 * weights[k]);
  }
  const char *const labels[] = {"MUR=2.0_PDF=_1_", "MUR=2.0_PDF=_1_.2", "0.3", ".4", "member_5"};
  for (int k = 1; k <= 5; k++)
    cr_expect_str_eq(set->weight_labels[k], labels[k - 1]);
  ktm_histograms_free(set);
  toy_sample_free(&s);
}

Test(histograms, a_cut_or_foreign_file_is_refused) {
  toy_sample s = toy_sample_of(20, true, 8);
  ktm_histograms *set = through_a_file(filled(&s, 0, 20), "abc 12");
  ktm_histograms_free(set);
  size_t size;
  char *text = read_file("h.yoda", &size);
  ktm_yoda_origin origin;
  ktm_error error;
  for (size_t end = size - 20; end > 0; end = end * 3 / 5) {
    write_file("cut.yoda", text, end);
    cr_expect_eq(ktm_yoda_read("cut.yoda", &set, &origin, &error), KTM_BAD_INPUT, "%zu", end);
    cr_expect(strstr(error.message, "cut.yoda"), "%s", error.message);
  }
  free(text);
  toy_sample_free(&s);
}
