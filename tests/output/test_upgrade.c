/* Runs and shards of a simulated other version. test_upgrade.py has real ones. */
#include "host/analysis/yoda.h"
#include "host/generate/worker.h"
#include "ktmerge/event_file.h"
#include "tests/support/faults/faults.h"
#include "tests/support/files.h"
#include "tests/support/older_version.h"
#include "tests/support/program.h"
#include "tests/support/runs.h"
#include "tests/support/settings.h"
#include "tests/support/wrap.h"

#include <criterion/criterion.h>
#include <glob.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

TestSuite(upgrade, .init = enter_temporary_folder, .fini = leave_temporary_folder);

/* With these, 0.1.0 had today's physics. With the default scheme it had not. */
#define SAME "--scheme ckkw"
#ifdef KTM_HAVE_HDF5
#define HDF5 " -o a.h5"
#else
#define HDF5 ""
#endif
#define BUSY                                                                                       \
  " -n 90 --events-per-file 60 -o a.lhe -o a.hepmc.gz" HDF5 " --histograms a.yoda --threads 1"
enum { EVENTS = 90, SMALL_BATCH = 16, MOST_EVENTS = 20000 };

/* An event is known by one number. */
typedef struct {
  size_t count;
  double px[MOST_EVENTS], weight;
} event_list;

static void read_events(const char *pattern, event_list *list) {
  glob_t found;
  list->count = 0;
  list->weight = 0;
  cr_assert_eq(glob(pattern, 0, NULL, &found), 0, "no %s", pattern);
  for (size_t i = 0; i < found.gl_pathc; i++) {
    ktm_event_reader *reader;
    ktm_error error;
    ktm_summary summary;
    const size_t before = list->count;
    cr_assert_eq(ktm_event_reader_open(found.gl_pathv[i], NULL, &reader, &error), KTM_OK, "%s",
                 error.message);
    for (size_t count = 1; count > 0;) {
      const ktm_event *event;
      if (ktm_event_reader_next(reader, 1, &event, &count, &error) != KTM_OK)
        cr_assert_fail("%s", error.message);
      if (count == 0 || list->count == MOST_EVENTS) continue;
      list->px[list->count++] = event->particles[0].momentum.px;
      list->weight += event->weights[0];
    }
    ktm_event_reader_summary(reader, &summary);
    cr_assert_eq(summary.events, list->count - before);
    ktm_event_reader_free(reader);
  }
  globfree(&found);
}

static bool same_event(double a, double b) {
  return fabs(a - b) <= 1e-11 * fabs(a);
}

static size_t common_start(const event_list *a, const event_list *b) {
  size_t count = 0;
  while (count < a->count && count < b->count && same_event(a->px[count], b->px[count]))
    count++;
  return count;
}

static size_t common_events(const event_list *a, const event_list *b) {
  size_t count = 0;
  for (size_t i = 0; i < a->count; i++)
    for (size_t k = 0; k < b->count; k++)
      count += same_event(a->px[i], b->px[k]);
  return count;
}

static void expect_histograms_of(const char *path, const event_list *events) {
  ktm_histograms *histograms;
  ktm_yoda_origin origin;
  cr_assert_eq(ktm_yoda_read(path, &histograms, &origin, NULL), KTM_OK);
  const ktm_bin_sums all = ktm_histograms_row(histograms, 0, 0);
  cr_assert_eq(all.entries, (double)events->count);
  cr_assert_float_eq(all.moment[KTM_SUM_W] / events->weight, 1, 1e-10);
  ktm_yoda_origin_free(&origin);
  ktm_histograms_free(histograms);
}

static event_list unbroken, got;

/* Small batches give a short run many places to be killed at. Returns its number of steps. */
static int run_unbroken(const char *flags) {
  ktm_settings *settings = given_settings(KTM_COMMAND_RUN, QUICK " %s", flags);
  cr_assert_eq(ktm_generator_alloc(settings, NULL, &faults.generator, NULL), KTM_OK);
  ktm_settings_free(settings);
  ktm_generator_adopt_batches(faults.generator, SMALL_BATCH);
  file_steps = 0;
  quick_run_ok("%s", flags);
  const int steps = file_steps;
  read_events("a*.lhe", &unbroken);
  run_shell_ok("rm a.*");
  return steps;
}

/* False if the run ended before the step. */
static bool run_killed(const char *flags, const char *more, int step) {
  const pid_t child = fork();
  if (child == 0) {
    file_steps = 0;
    faults.kill_at_step = step;
    _exit(quick_run("%s %s", flags, more).status);
  }
  int status;
  cr_assert_eq(waitpid(child, &status, 0), child);
  return WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL;
}

/* Gives the whole events in the plain text, or 0 if the run has no checkpoint. */
static uint64_t kill_old_run(const char *flags, int step) {
  run_shell_ok("rm -f a.*");
  cr_assert(run_killed(flags, "", step));
  if (!file_exists("a.lhe.checkpoint")) return 0;
  relabel_checkpoint("a.lhe.checkpoint", "0.1.0");
  return strtoull(run_shell("cat a*.lhe a*.lhe.partial | grep -c '^</event>'").out, NULL, 10);
}

/* Each output starts with the old events, and has none of them after that. */
static void expect_outputs(uint64_t old_events, uint64_t events, int step) {
  const char *const patterns[] = {"a.0*.lhe", "a.0*.hepmc.gz", "a.0*.h5"};
  for (size_t i = 0; i < 2 + (sizeof HDF5 > 1); i++) {
    read_events(patterns[i], &got);
    cr_assert_eq(got.count, events, "%s after step %d", patterns[i], step);
    cr_assert_eq(common_start(&got, &unbroken), old_events, "%s after step %d", patterns[i], step);
    cr_assert_eq(common_events(&got, &unbroken), old_events, "%s after step %d", patterns[i], step);
  }
  expect_histograms_of("a.yoda", &got);
}

/* The first output can be one batch ahead of the last. */
Test(upgrade, goes_on_after_a_kill_at_any_step) {
  const int steps = run_unbroken(SAME BUSY);
  int mixed = 0;
  for (int step = 1; step <= steps; step++) {
    const uint64_t written = kill_old_run(SAME BUSY, step);
    if (!written) continue;
    const outcome resumed = quick_run(SAME BUSY " --resume");
    cr_assert_eq(resumed.status, KTM_OK, "after step %d: %s", step, resumed.error.message);
    cr_assert_geq(resumed.result.events_resumed + SMALL_BATCH, written, "after step %d", step);
    expect_outputs(resumed.result.events_resumed, EVENTS, step);
    cr_assert_not(strstr(files_here(), "partial") || strstr(files_here(), "checkpoint"),
                  "after step %d", step);
    mixed += resumed.result.events_resumed < EVENTS;
  }
  cr_expect_gt(mixed, 20);
}

Test(upgrade, closes_after_a_kill_at_any_step) {
  const int steps = run_unbroken(BUSY);
  int closed = 0;
  for (int step = 1; step <= steps; step++) {
    const uint64_t written = kill_old_run(BUSY, step);
    if (!written) continue;
    const outcome resumed = quick_run(BUSY " --resume");
    const uint64_t events = resumed.result.summary.events;
    cr_assert_eq(resumed.status, events < EVENTS ? KTM_BAD_INPUT : KTM_OK, "%s",
                 resumed.error.message);
    cr_assert_geq(events + SMALL_BATCH, written, "after step %d: %s", step, resumed.error.message);
    expect_outputs(events, events, step);
    cr_assert_eq(file_exists("a.rest.yaml"), events < EVENTS);
    closed += events < EVENTS;
  }
  cr_expect_gt(closed, 20);
}

#ifdef KTM_HAVE_HDF5
/* HDF5 has no whole event before its first chunk of them. The run is killed after that, with only
 * its first checkpoint. */
Test(upgrade, keeps_the_unsaved_hadrons) {
  enum { KILL_STEP = 150 };
  const char *const flags = SAME " --hadronize --vertex-spread 1,1,1 -n 6500 --threads 1 -o a.h5 "
                                 "-o a.hepmc.zst --histograms a.yoda";
  quick_run_ok("%s", flags);
  run_shell_ok("mkdir whole && mv a.* whole");
  cr_assert(run_killed(flags, "", KILL_STEP));
  cr_assert(file_exists("a.h5.partial"));
  relabel_checkpoint("a.h5.checkpoint", "0.1.0");
  const uint64_t kept = quick_run_ok("%s --resume", flags).result.events_resumed;
  cr_assert_eq(kept, 4096, "it kept %d", (int)kept);
  read_events("whole/a.h5", &unbroken);
  for (int i = 0; i < 2; i++) {
    read_events(i ? "a.hepmc.zst" : "a.h5", &got);
    cr_assert(got.count == 6500 && common_start(&got, &unbroken) == kept);
  }
  expect_histograms_of("a.yoda", &got);
}
#endif

/* The old run is killed with two whole batches after its checkpoint. */
static void kill_the_new_version_at_every_step(const char *flags, ktm_status status,
                                               uint64_t events) {
  const uint64_t old_events = 3 * SMALL_BATCH;
  run_unbroken(flags);
  int old_step = 1;
  while (kill_old_run(flags, old_step) <= old_events)
    old_step++;
  cr_assert_eq(kill_old_run(flags, old_step - 1), old_events);
  run_shell_ok("mkdir old && cp a.* old");
  int step = 1;
  for (; run_killed(flags, "--resume", step); step++) {
    const outcome resumed = quick_run("%s --resume", flags);
    cr_assert_eq(resumed.status, status, "after step %d: %s", step, resumed.error.message);
    expect_outputs(old_events, events, step);
    run_shell_ok("rm a.* && cp old/* .");
  }
  cr_expect_gt(step, 10);
}

Test(upgrade, a_kill_while_going_on_loses_nothing) {
  kill_the_new_version_at_every_step(SAME BUSY, KTM_OK, EVENTS);
}

Test(upgrade, a_kill_while_closing_loses_nothing) {
  kill_the_new_version_at_every_step(BUSY, KTM_BAD_INPUT, 3 * SMALL_BATCH);
}

#define LONG " -n 13000 -o a.hepmc.zst --histograms a.yoda"

Test(upgrade, a_mixed_run_stops_and_resumes_to_the_same_bytes) {
  quick_run_stopped(SAME LONG, 1);
  relabel_checkpoint("a.hepmc.zst.checkpoint", "0.1.0");
  run_shell_ok("mkdir once && cp a.* once");
  quick_run_stopped(SAME LONG " --resume", 5000);
  cr_expect_eq(quick_run_ok(SAME LONG " --resume --threads 2").result.events_resumed, 2 * BATCH);
  run_shell_ok("cd once && ktmerge run " QUICK " " SAME LONG " --resume");
  cr_expect(same_files("a.hepmc.zst", "once/a.hepmc.zst") && same_files("a.yoda", "once/a.yoda"));
}

/* No earlier version makes today's events, so a test may declare one that does. */
static bool all_versions_make_the_same_events;

WRAP(bool, ktm_same_events, ktm_version_number a, ktm_version_number b) {
  return all_versions_make_the_same_events || real_ktm_same_events(a, b);
}

Test(upgrade, only_a_version_with_the_same_events_gives_those_of_an_unbroken_run) {
  quick_run_ok("-n 5000 -o whole.lhe");
  read_events("whole.lhe", &unbroken);
  for (int same = 0; same < 2; same++) {
    all_versions_make_the_same_events = same;
    quick_run_stopped("-n 5000 -o a.lhe --force", 1);
    relabel_checkpoint("a.lhe.checkpoint", "0.3.0");
    quick_run_ok("-n 5000 -o a.lhe --resume");
    read_events("a.lhe", &got);
    cr_expect_eq(common_start(&got, &unbroken), same ? 5000 : BATCH);
    cr_expect_str_eq(run_shell("grep made_by a.lhe").out,
                     "made_by 0.3.0 from event 0\nmade_by " KTM_VERSION " from event 4096\n");
  }
}

/* Another sampler lets another share of weighted events pass the cuts, which changes their unit. */
#define WEIGHTED SAME " --weighted --min-jets 3"
#define CHANGE_UNIT "sed -i -E '/^unit_weight/s/ ./ 9/' "

static void expect_mean_weight(const char *path) {
  const double pb = strtod(run_shell_ok("sed -n 's/^cross_section_pb //p' %s", path).out, NULL);
  read_events(path, &got);
  cr_expect_float_eq(got.weight / (double)got.count / pb, 1, 0.1);
}

Test(upgrade, weighted_events_keep_their_mean_whatever_the_older_unit) {
  quick_run_stopped(WEIGHTED " -n 9000 -o a.lhe", 1);
  relabel_checkpoint("a.lhe.checkpoint", "0.3.0");
  run_shell_ok(CHANGE_UNIT "a.lhe");
  quick_run_ok(WEIGHTED " -n 9000 -o a.lhe --resume");
  expect_mean_weight("a.lhe");
  for (int i = 1; i <= 2; i++)
    quick_run_ok(WEIGHTED " -n 6000 --shard %d/2 -o s%d.lhe", i, i);
  relabel_file("s1.lhe", "0.3.0", 0);
  run_shell_ok(CHANGE_UNIT "s1.lhe && ktmerge merge s?.lhe -o all.lhe");
  expect_mean_weight("all.lhe");
}

#define LIST_FILES "ls -li --full-time a.*"

Test(upgrade, a_newer_or_unknown_version_is_left_untouched) {
  quick_run_stopped(SAME LONG, 1);
  const char *const versions[] = {"99.0.0", "0.1.7", "banana"};
  for (size_t i = 0; i < sizeof versions / sizeof *versions; i++) {
    relabel_checkpoint("a.hepmc.zst.checkpoint", versions[i]);
    run_shell_ok(LIST_FILES " >before");
    expect_outcome(quick_run(SAME LONG " --resume"), KTM_BAD_INPUT, versions[i]);
    run_shell_ok(LIST_FILES " | cmp - before");
  }
}

Test(upgrade, closing_again_changes_nothing_and_takes_no_name_that_is_in_use) {
  quick_run_stopped(LONG, 1);
  relabel_checkpoint("a.hepmc.zst.checkpoint", "0.1.0");
  write_text_file("a.rest.yoda", "somebody's");
  const outcome first = quick_run(LONG " --resume");
  expect_outcome(first, KTM_BAD_INPUT, "from: ktmerge run a.rest2.yaml --resume");
  run_shell_ok(
      "echo 'threads: 1' >>a.rest2.yaml && ktmerge run a.rest2.yaml --resume && " LIST_FILES
      " >before");
  cr_expect_str_eq(quick_run(LONG " --resume").error.message, first.error.message);
  run_shell_ok(LIST_FILES " | cmp - before");
  cr_expect_eq(events_in("a.hepmc.zst") + events_in("a.rest2.hepmc.zst"), 13000);
}

Test(upgrade, each_closed_shard_gets_a_seed_of_its_own) {
  for (int i = 1; i <= 2; i++) {
    char flags[128], checkpoint[64];
    snprintf(flags, sizeof flags, "--luminosity 0.5 --shard %d/2 -o none --histograms it's%d.yoda",
             i, i);
    snprintf(checkpoint, sizeof checkpoint, "it's%d.yoda.checkpoint", i);
    const outcome stopped = quick_run_stopped(flags, 1);
    relabel_checkpoint(checkpoint, "0.1.0");
    const outcome closed = quick_run("%s --resume", flags);
    const char *command = strstr(closed.error.message, "ktmerge run");
    cr_assert_not_null(command, "%s", closed.error.message);
    const char *json =
        run_shell_ok("%.*s --json", (int)(strstr(command, " (") - command), command).out;
    cr_expect_eq(json_number(json, "events", 0),
                 (double)(stopped.result.events_wanted - stopped.result.summary.events));
  }
  cr_expect_str_eq(run_shell("grep -h '^# card: seed' *.yoda | sort -u | wc -l").out, "3\n");
}

Test(upgrade, a_former_default_closes_the_run_unless_it_is_given) {
#define RADIATING SAME " -n 9000 -o a.lhe --isr --energy 1000 --merging-scale 20"
  quick_run_stopped(RADIATING " --min-energy 100", 1);
  expect_outcome(quick_run(RADIATING " --resume"), KTM_BAD_INPUT, "other settings");
  relabel_checkpoint("a.lhe.checkpoint", "0.1.0");
  expect_outcome(quick_run(RADIATING " --min-energy 50 --resume"), KTM_BAD_INPUT, "other settings");
  expect_outcome(quick_run(RADIATING " --seed 2 --resume"), KTM_BAD_INPUT, "other settings");
  expect_outcome(quick_run(RADIATING " --resume"), KTM_BAD_INPUT, "default min-energy");
  run_shell_ok("grep -x 'min-energy: 50' a.rest.yaml");
  cr_expect_eq(quick_run_ok(RADIATING " --min-energy 100 --resume").result.events_resumed, BATCH);
}

Test(upgrade, a_run_with_the_former_tune_is_closed_unless_its_values_are_given) {
#define TUNED " -n 9000 -o a.lhe --tune lep"
#define FORMER " --alpha-s 0.1171 --shower-cutoff 0.651"
  quick_run_stopped(TUNED FORMER, 1);
  expect_outcome(quick_run(TUNED " --resume"), KTM_BAD_INPUT, "other settings");
  relabel_checkpoint("a.lhe.checkpoint", "0.2.0");
  expect_outcome(quick_run(TUNED " --alpha-s 0.13 --resume"), KTM_BAD_INPUT, "other settings");
  expect_outcome(quick_run(TUNED " --resume"), KTM_BAD_INPUT, "The tune lep had another");
  cr_expect_eq(events_in("a.lhe"), BATCH);
  cr_expect_eq(quick_run_ok(TUNED FORMER " --resume").result.events_resumed, BATCH);
}

static void make_shards(const char *flags, const char *first_version, uint64_t its_batch_events) {
  for (int i = 1; i <= 2; i++)
    quick_run_ok("%s --shard %d/2 -o s%d.lhe --histograms s%d.yoda --force", flags, i, i, i);
  relabel_file("s1.lhe", first_version, its_batch_events);
  relabel_file("s1.yoda", first_version, its_batch_events);
  read_events("s?.lhe", &unbroken);
}

#define MERGE "ktmerge merge s?.lhe s?.yoda -o all.lhe -o all.yoda --force"

static void expect_replaced(size_t first, size_t end) {
  run_shell_ok(MERGE);
  read_events("all.lhe", &got);
  cr_assert_eq(got.count, unbroken.count);
  size_t wrong = 0;
  for (size_t i = 0; i < got.count; i++)
    wrong += same_event(got.px[i], unbroken.px[i]) == (i >= first && i < end);
  cr_expect_eq(wrong, 0);
  expect_histograms_of("all.yoda", &got);
}

Test(upgrade, merge_replaces_the_newer_part_of_a_shared_batch) {
  make_shards(SAME " -n 5000", "0.1.0", 0);
  expect_replaced(2500, BATCH);
  make_shards(SAME " -n 5000", "0.3.0", 0);
  expect_replaced(2500, BATCH);
}

/* The first shard used batches 0 to 3, which hold events 0 to 16383 of the other version. */
Test(upgrade, merge_replaces_all_that_batches_of_another_size_share) {
  make_shards(SAME " -n 16384", "0.1.0", BATCH / 2);
  expect_replaced(8192, 16384);
}

Test(upgrade, merge_warns_if_histograms_cannot_give_their_events_back) {
  make_shards(SAME " -n 5000", "0.1.0", 0);
  run_shell_ok("sed -i 's/^# card: seed: 1$/# card: seed: 2/' s?.yoda");
  expect_failure("ktmerge merge s?.yoda -o all.yoda", 0,
                 "warning: where shards of two versions meet, up to 1596 of the 5000");
}

Test(upgrade, merge_joins_shards_that_disagree_on_a_luminosity) {
  const uint64_t second =
      quick_run_ok(SAME " --luminosity 0.021 --shard 2/2 -o s2.lhe").result.summary.events;
  const uint64_t first =
      quick_run_ok(SAME " --luminosity 0.02 --shard 1/2 -o s1.lhe").result.summary.events;
  run_shell_ok("sed -i 's/^luminosity: .*/luminosity: 0.02/' s2.lhe");
  expect_failure("ktmerge merge s?.lhe", 2, "is planned for");
  relabel_file("s1.lhe", "0.1.0", 0);
  run_shell_ok("ktmerge merge s?.lhe -o all.hepmc && ktmerge merge all.hepmc -o all.lhe");
  read_events("all.lhe", &got);
  cr_expect_eq(got.count, first + second);
  cr_expect_eq(common_events(&got, &got), got.count);
  run_shell_ok("awk '$1 == \"E\" && $2 != n++ {exit 1}' all.hepmc");
}

Test(upgrade, merge_refuses_other_physics_and_unknown_versions) {
  make_shards("-n 50", "0.1.0", 0);
  expect_failure(MERGE, 2, "less energy than their mass. Make the older shards (1/2) again");
  expect_failure("ktmerge merge s?.yoda -o all.yoda", 2, "their physics differs");
  make_shards("-n 50", "99.0.0", 0);
  expect_failure(MERGE, 2, "version 99.0.0, in s1.lhe");
  cr_expect_str_eq(files_here(), "s1.lhe s1.yoda s2.lhe s2.yoda ");
}
