/* The events of a run, whoever makes them. */
#include "host/generate/worker.h"
#include "tests/support/faults/faults.h"
#include "tests/support/files.h"
#include "tests/support/runs.h"
#include "tests/support/settings.h"

#include <criterion/criterion.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

TestSuite(order, .init = enter_temporary_folder, .fini = leave_temporary_folder);

#define SHOWERED "--max-partons 3 --normalisation-error 0.1 --weights mur=2"

typedef struct {
  ktm_generator *reference;
  pthread_t caller;
  uint64_t seen, differing;
} comparison;

static bool same_particles(const ktm_particle *a, const ktm_particle *b, int count) {
  for (int i = 0; i < count; i++)
    if (a[i].id != b[i].id || a[i].colour != b[i].colour || a[i].momentum.px != b[i].momentum.px)
      return false;
  return true;
}

static bool same_event(const ktm_event *a, const ktm_event *b) {
  return a->number == b->number && a->particle_count == b->particle_count &&
         a->hard_count == b->hard_count && a->weights[1] == b->weights[1] &&
         same_particles(a->particles, b->particles, a->particle_count) &&
         same_particles(a->hard, b->hard, a->hard_count) &&
         (a->hard_count == 2 || a->nodes[0].scale == b->nodes[0].scale);
}

static ktm_status compare(void *context, const ktm_event *events, size_t count, ktm_error *error) {
  comparison *state = context;
  cr_assert(pthread_equal(pthread_self(), state->caller));
  for (size_t i = 0, one; i < count; i++) {
    const ktm_event *expected;
    ktm_status status = ktm_generator_next(state->reference, 1, &expected, &one, error);
    if (status != KTM_OK) return status;
    state->differing += events[i].number != state->seen++ || !same_event(&events[i], expected);
  }
  return KTM_OK;
}

Test(order, the_callback_gets_the_generators_events_and_no_file_is_made) {
  ktm_settings *settings = given_settings(KTM_COMMAND_RUN, SHOWERED);
  comparison state = {.caller = pthread_self()};
  cr_assert_eq(ktm_generator_alloc(settings, NULL, &state.reference, NULL), KTM_OK);
  ktm_run_options options = {.take_events = compare, .context = &state};
  outcome got = run_with(SHOWERED " --events 20001 --threads 3", &options, NULL);
  cr_assert_eq(got.status, KTM_OK, "%s", got.error.message);
  cr_expect_eq(state.seen, 20001);
  cr_expect_eq(state.differing, 0);
  ktm_summary pulled;
  ktm_generator_summary(state.reference, &pulled);
  cr_expect_eq(got.result.summary.events, 20001);
  cr_expect_eq(got.result.summary.cross_section.pb, pulled.cross_section.pb);
  cr_expect_eq(got.result.summary.by_partons[1].candidates, pulled.by_partons[1].candidates);
  cr_expect_str_eq(got.result.weight_names[1], "mur=2");
  cr_expect_str_eq(files_here(), "");
  ktm_generator_free(state.reference);
  ktm_settings_free(settings);
}

Test(order, bytes_do_not_depend_on_threads_or_on_how_many_batches_a_worker_takes) {
  const char *flags = "--events 40001 --threads %d -o %s.lhe.gz --histograms %s.yoda";
  quick_run_ok(flags, 1, "one", "one");
  cr_expect_eq(events_in("one.lhe.gz"), 40001);
  const struct {
    int threads;
    size_t span;
  } pools[] = {{2, 0}, {64, 0}, {1, 3}, {2, 2}};
  for (size_t i = 0; i < sizeof pools / sizeof *pools; i++) {
    faults.span = pools[i].span;
    quick_run_ok(flags, pools[i].threads, "many", "many");
    cr_expect(same_files("one.lhe.gz", "many.lhe.gz") && same_files("one.yoda", "many.yoda"),
              "%d threads, span %zu", pools[i].threads, pools[i].span);
    remove("many.lhe.gz");
    remove("many.yoda");
  }
}

Test(order, a_failing_worker_leaves_the_events_before_it_in_a_valid_file) {
  quick_run_ok("--events 30000 -o whole.lhe.zst");
  for (int threads = 1; threads <= 3; threads += 2) {
    faults.failing_batch = 4;
    outcome got = quick_run("--events 30000 --threads %d -o a.lhe.zst --force", threads);
    expect_outcome(got, KTM_FAILED, "the device was lost");
    cr_expect_eq(got.result.summary.events, 4 * BATCH);
    cr_expect_eq(events_in("a.lhe.zst"), 4 * BATCH);
  }
  faults.failing_batch = 0;
  quick_run_ok("--events 30000 -o a.lhe.zst --resume");
  cr_expect(same_files("a.lhe.zst", "whole.lhe.zst"));
}

Test(order, a_generator_that_cannot_start_leaves_no_file) {
  faults.generator_fails = true;
  expect_outcome(quick_run("-o a.lhe --histograms a.yoda"), KTM_FAILED, "no device");
  cr_expect_str_eq(files_here(), "");
}

Test(order, outputs_are_checked_before_the_warm_up) {
  faults.generator_fails = true;
  write_text_file("old.lhe", "mine");
  write_text_file("s.0003.lhe", "mine");
  expect_outcome(quick_run("-o a.lhe -o old.lhe"), KTM_BAD_INPUT, "old.lhe exists");
  expect_outcome(quick_run("-o s.lhe -n 30 --events-per-file 10"), KTM_BAD_INPUT, "s.0003.lhe");
  expect_outcome(quick_run("-o nowhere/a.lhe"), KTM_BAD_INPUT, "cannot write nowhere/a.lhe");
  expect_outcome(quick_run("-o a.txt"), KTM_BAD_INPUT, "a.txt");
  expect_outcome(quick_run("-o a.lhe -o a.lhe"), KTM_BAD_INPUT, "given twice");
  expect_outcome(quick_run("-o none --histograms h.txt"), KTM_BAD_INPUT, ".yoda");
  expect_outcome(quick_run("-o none --events-per-file 5"), KTM_BAD_INPUT, "no event file");
  expect_outcome(quick_run("-o a.lhe -n 1e9 --events-per-file 5"), KTM_BAD_INPUT, "the most is");
  expect_outcome(quick_run("-o a.lhe -n 3 --shard 1/4"), KTM_BAD_INPUT, "do not fill 4 shards");
  cr_expect_str_eq(files_here(), "old.lhe s.0003.lhe ");
}

static ktm_status refuse_third(void *context, const ktm_event *events, size_t count,
                               ktm_error *error) {
  (void)context, (void)count, (void)error;
  return events[0].number < (uint64_t)2 * BATCH ? KTM_OK : KTM_STOPPED;
}

Test(order, a_callback_can_end_the_run) {
  ktm_run_options options = {.take_events = refuse_third};
  expect_outcome(run_with(QUICK " -o a.lhe", &options, NULL), KTM_STOPPED, "callback");
  cr_expect_eq(events_in("a.lhe"), 2 * BATCH);
}

typedef struct {
  uint64_t first_number, count;
  double px[2 * BATCH];
} record;

static ktm_status keep(void *context, const ktm_event *events, size_t count, ktm_error *error) {
  (void)error;
  record *kept = context;
  if (kept->count == 0) kept->first_number = events[0].number;
  for (size_t i = 0; i < count; i++) {
    cr_assert_eq(events[i].number, kept->first_number + kept->count);
    kept->px[kept->count++] = events[i].particles[0].momentum.px;
  }
  return KTM_OK;
}

/* Shards of two batches each. A counter cut to 32 bits would repeat the first one. */
Test(order, events_and_batches_beyond_32_bits_are_new) {
  const uint64_t shards = 1ULL << 32, starts[] = {0, 1ULL << 32, (1ULL << 32) * BATCH};
  static record kept[3];
  for (int i = 0; i < 3; i++) {
    char flags[256];
    snprintf(flags, sizeof flags, QUICK " --events %llu --shard %llu/%llu",
             (unsigned long long)shards * 2 * BATCH, (unsigned long long)starts[i] / BATCH / 2 + 1,
             (unsigned long long)shards);
    outcome got = run_with(flags, &(ktm_run_options){keep, &kept[i], NULL}, NULL);
    cr_assert_eq(got.status, KTM_OK, "%s", got.error.message);
    cr_expect_eq(kept[i].first_number, starts[i]);
    cr_expect_eq(got.result.first_event, starts[i]);
    cr_assert_eq(kept[i].count, 2 * BATCH);
    int repeats = 0;
    for (int a = 0; i > 0 && a < 100; a++)
      for (int b = 0; b < 2 * BATCH; b++)
        repeats += kept[i].px[a] == kept[0].px[b];
    cr_expect_eq(repeats, 0);
  }
}
