/* Shards and split files, and `ktmerge merge` on them. */
#include "host/analysis/yoda.h"
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/runs.h"
#include "tests/support/settings.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

TestSuite(merge, .init = enter_temporary_folder, .fini = leave_temporary_folder);

#define SAMPLE "--events 9001 --weights mur=2"
#define EVENTS_OF "sed -n '/^<event/,/^<\\/event>/p' "

static ktm_histograms *histograms_in(const char *path) {
  ktm_histograms *read;
  ktm_yoda_origin origin;
  cr_assert_eq(ktm_yoda_read(path, &read, &origin, NULL), KTM_OK);
  ktm_yoda_origin_free(&origin);
  return read;
}

/* To the digits of the file. A rate's row is a difference, so the scale is the total weight. */
static void expect_same_histograms(const char *path, const char *reference) {
  ktm_histograms *a = histograms_in(path), *b = histograms_in(reference);
  cr_assert_eq(a->sum_count, b->sum_count);
  cr_expect_str_eq(a->card, b->card);
  int differing = 0;
  for (size_t i = 0; i < a->sum_count; i++)
    differing +=
        fabs(a->sums[i] - b->sums[i]) > 1e-9 * (fabs(b->sums[i]) + fabs(b->sums[i % b->row_size]));
  cr_expect_eq(differing, 0);
  ktm_histograms_free(a);
  ktm_histograms_free(b);
}

static void expect_sums_of(const char *json, const ktm_summary *single) {
  cr_expect_eq(json_number(json, "events", 0), (double)single->events);
  cr_expect_float_eq(json_number(json, "cross_section_pb", 0) / single->cross_section.pb, 1, 1e-12);
  cr_expect_float_eq(json_number(json, "error_pb", 0) / single->cross_section.error_pb, 1, 1e-9);
  cr_expect_eq(json_number(json, "candidates", 1), (double)single->by_partons[1].candidates);
  cr_expect_float_eq(json_number(json, "pb", 3) / single->by_weight[1].cross_section.pb, 1, 1e-9);
}

Test(merge, shards_add_up_to_the_single_run) {
  outcome single = quick_run_ok(SAMPLE " -o single.lhe --histograms single.yoda");
  for (int i = 1; i <= 3; i++)
    quick_run_ok(SAMPLE " --shard %d/3 -o s%d.lhe --histograms s%d.yoda", i, i, i);
  run_shell_ok(EVENTS_OF "single.lhe >a && cat s[123].lhe | " EVENTS_OF " >b && test -s a");
  cr_expect(same_files("a", "b"));

  const char *merge =
      "ktmerge merge s3.lhe s1.lhe s2.lhe s[123].yoda -o all.lhe -o all.yoda --json";
  expect_sums_of(run_shell_ok("%s", merge).out, &single.result.summary);
  expect_same_histograms("all.yoda", "single.yoda");
  /* Only the sums after the last event may differ, by rounding. */
  run_shell_ok("n=$(grep -n '^</event>' single.lhe | tail -n 1 | cut -d: -f1); "
               "head -n $n single.lhe >a && head -n $n all.lhe >b");
  cr_expect(same_files("a", "b"));

  expect_sums_of(run_shell_ok("ktmerge merge all.lhe -o none --json").out, &single.result.summary);
  expect_sums_of(run_shell_ok("gzip -k s3.yoda && ktmerge merge s[12].yoda s3.yoda.gz --json").out,
                 &single.result.summary);
  cr_expect_not(file_exists("events.lhe.gz"));
}

Test(merge, split_files_hold_the_single_run_and_join_again) {
  outcome single = quick_run_ok(SAMPLE " -o single.hepmc");
  quick_run_ok(SAMPLE " --events-per-file 3000 -o p.hepmc.zst -o p.lhe.gz");
  for (int i = 1; i <= 4; i++) {
    char name[32];
    snprintf(name, sizeof name, "p.%04d.lhe.gz", i);
    cr_expect_eq(events_in(name), i < 4 ? 3000 : 1);
  }
  expect_sums_of(run_shell_ok("ktmerge merge p.*.hepmc.zst -o all.hepmc --json").out,
                 &single.result.summary);
  run_shell_ok("grep '^[EPVW] ' single.hepmc >a && grep '^[EPVW] ' all.hepmc >b");
  cr_expect(same_files("a", "b"));
  run_shell_ok("ktmerge merge p.*.lhe.gz -o q.lhe --events-per-file 5000");
  cr_expect_eq(events_in("q.0002.lhe"), 4001);
  expect_failure("ktmerge merge p.000[134].lhe.gz -o none", 2, "missing events 3000 to 5999");
}

Test(merge, refuses_what_does_not_fit_and_writes_nothing) {
  for (int i = 1; i <= 4; i++)
    quick_run_ok("-n 40 --shard %d/4 -o s%d.lhe --histograms s%d.yoda", i, i, i);
  quick_run_ok("-n 40 --shard 2/4 --seed 2 -o other.lhe --histograms other.yoda");
  quick_run_stopped("-n 20000 -o stopped.lhe.gz", 1);
  run_shell_ok("head -c -2000 s2.lhe >cut.lhe; cp s2.lhe copy.lhe; echo hello >note.txt; "
               "sed '0,/^<\\/event>/{/^<event/,/^<\\/event>/d}' s2.lhe >short.lhe");
  expect_failure("ktmerge merge s1.lhe s3.lhe", 2, "shard 2/4 is missing; shard 4/4 is missing");
  expect_failure("ktmerge merge s[234].yoda -o all.yoda", 2, "shard 1/4 is missing");
  expect_failure("ktmerge merge s?.lhe copy.lhe", 2, "shard 2/4 is doubled");
  expect_failure("ktmerge merge s[134].lhe other.lhe", 2, "'seed: 2' in place of 'seed: 1'");
  expect_failure("ktmerge merge s?.lhe other.yoda", 2, "different settings");
  expect_failure("ktmerge merge stopped.lhe.gz", 2, "it was stopped");
  expect_failure("ktmerge merge s[134].lhe cut.lhe", 2, "cut.lhe");
  expect_failure("ktmerge merge s[134].lhe short.lhe", 2, "short.lhe");
  expect_failure("ktmerge merge note.txt", 2, "note.txt");
  expect_failure("ktmerge merge absent.lhe", 2, "absent.lhe");
  expect_failure("ktmerge merge s?.yoda -o all.lhe", 2, "no event file is given");
  expect_failure("ktmerge merge s?.lhe -o s1.lhe", 2, "exists");
  cr_expect_str_eq(run_shell("ls | grep -e ^events -e ^all -e lock -e partial").out, "");
}

Test(merge, a_shard_is_two_numbers_in_order) {
  const char *const bad[] = {"0/4", "5/4", "1/0", "2", "1/2/3", "a/b", "-1/4", "1.5/4"};
  for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
    char flags[32];
    snprintf(flags, sizeof flags, "--shard=%s", bad[i]);
    expect_refused_flags(KTM_COMMAND_RUN, flags, "shard");
  }
  ktm_settings *settings = resolved_settings(KTM_COMMAND_RUN, "--shard 007/1k");
  cr_expect_str_eq(settings->run.shard, "7/1000");
  ktm_settings_free(settings);
}
