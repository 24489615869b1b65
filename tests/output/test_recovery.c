/* Nothing is lost: faults at every step that touches a file, and what --resume refuses. */
#include "tests/support/faults/faults.h"
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/runs.h"
#include "tests/support/settings.h"
#include "tests/support/statistics.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

TestSuite(recovery, .init = enter_temporary_folder, .fini = leave_temporary_folder);

/* Two formats, two files of each, and histograms. */
#define BUSY                                                                                       \
  "--events 20 --events-per-file 15 -o a.lhe.gz -o a.hepmc --histograms a.yoda --threads 1"

static const char *const busy_files[] = {"a.0001.lhe.gz", "a.0002.lhe.gz", "a.0001.hepmc",
                                         "a.0002.hepmc", "a.yoda"};
enum { BUSY_FILES = sizeof busy_files / sizeof *busy_files };

/* Makes the reference in the folder above the working one. Returns its number of steps. */
static int run_unbroken(void) {
  ktm_settings *settings = given_settings(KTM_COMMAND_RUN, QUICK " " BUSY);
  cr_assert_eq(ktm_generator_alloc(settings, NULL, &faults.generator, NULL), KTM_OK);
  ktm_settings_free(settings);
  file_steps = 0;
  quick_run_ok(BUSY);
  cr_assert(mkdir("broken", 0777) == 0 && chdir("broken") == 0);
  return file_steps;
}

static void expect_whole_files(bool all, int step) {
  for (int i = 0; i < BUSY_FILES; i++) {
    char reference[64];
    snprintf(reference, sizeof reference, "../%s", busy_files[i]);
    if (all || file_exists(busy_files[i]))
      cr_assert(same_files(busy_files[i], reference), "%s after step %d", busy_files[i], step);
  }
}

static void expect_recovery(int step) {
  expect_whole_files(false, step);
  outcome resumed = quick_run(BUSY " --resume");
  cr_assert_eq(resumed.status, KTM_OK, "after step %d: %s", step, resumed.error.message);
  cr_assert_eq(resumed.result.summary.events, 20);
  expect_whole_files(true, step);
  for (int i = 0; i < BUSY_FILES; i++)
    remove(busy_files[i]);
  cr_assert(chdir("..") == 0 && rmdir("broken") == 0, "files are left after step %d", step);
  cr_assert(mkdir("broken", 0777) == 0 && chdir("broken") == 0);
}

/* False if the run ended before the step. */
static bool run_killed(const char *flags, int step) {
  pid_t child = fork();
  if (child == 0) {
    file_steps = 0;
    faults.kill_at_step = step;
    _exit(quick_run("%s", flags).status);
  }
  int status;
  cr_assert_eq(waitpid(child, &status, 0), child);
  cr_assert(WIFSIGNALED(status) ? WTERMSIG(status) == SIGKILL : WEXITSTATUS(status) == 0);
  return WIFSIGNALED(status);
}

Test(recovery, sigkill_at_every_step) {
  const int steps = run_unbroken();
  cr_assert_gt(steps, 50);
  for (int step = 1; step <= steps; step++) {
    cr_assert(run_killed(BUSY, step));
    /* Now and then the resumed run is killed too. */
    if (step % 5 == 0) run_killed(BUSY " --resume", 1 + step * 7 % 31);
    expect_recovery(step);
  }
}

Test(recovery, a_full_disk_at_every_step) {
  const int steps = run_unbroken();
  int failures = 0;
  for (int step = 1; step <= steps; step++) {
    file_steps = 0;
    faults.disk_full_at_step = step;
    outcome got = quick_run(BUSY);
    faults.disk_full_at_step = 0;
    if (got.status != KTM_OK) expect_outcome(got, KTM_FAILED, "No space left");
    failures += got.status != KTM_OK;
    expect_recovery(step);
  }
  /* The last steps only rename and remove. */
  cr_expect_geq(failures, steps - 6);
}

#define PLAIN "--events 20000 -o a.lhe.gz --histograms a.yoda"

Test(recovery, a_stopped_run_is_valid_and_goes_on) {
  outcome whole = quick_run_ok("--events 20000 -o whole.lhe.gz --histograms whole.yoda");
  outcome stopped = quick_run_stopped(PLAIN, 5000);
  cr_expect(stopped.result.resumable);
  cr_expect_eq(events_in("a.lhe.gz"), 2 * BATCH);
  outcome as_short = quick_run_ok("--events %d -o none", 2 * BATCH);
  cr_expect_eq(stopped.result.summary.cross_section.pb, as_short.result.summary.cross_section.pb);
  quick_run_stopped(PLAIN " --resume", 10000);
  cr_expect_eq(events_in("a.lhe.gz"), 3 * BATCH);
  outcome resumed = quick_run_ok(PLAIN " --resume --threads 2");
  cr_expect_eq(resumed.result.events_resumed, 3 * BATCH);
  cr_expect(same_files("a.lhe.gz", "whole.lhe.gz") && same_files("a.yoda", "whole.yoda"));
  cr_expect_str_eq(files_here(), "a.lhe.gz a.yoda whole.lhe.gz whole.yoda ");

  faults.generator_fails = true;
  outcome again = quick_run_ok(PLAIN " --resume");
  cr_expect_eq(again.result.summary.cross_section.pb, whole.result.summary.cross_section.pb);
}

#ifdef KTM_HAVE_HDF5
Test(recovery, hdf5_goes_on_with_the_same_data) {
  quick_run_ok("--events 9000 -o whole.h5");
  quick_run_stopped("--events 9000 -o a.h5", 1);
  cr_expect_eq(events_in("a.h5"), BATCH);
  quick_run_ok("--events 9000 -o a.h5 --resume");
  run_shell_ok("ktmerge merge a.h5 -o a.lhe && ktmerge merge whole.h5 -o whole.lhe");
  cr_expect(same_files("a.lhe", "whole.lhe"));
}
#endif

Test(recovery, another_instruction_set_goes_on) {
  outcome whole = quick_run_ok("--events 20000 -o none --isa baseline");
  quick_run_stopped(PLAIN " --isa baseline", 1);
  outcome mixed = quick_run_ok(PLAIN " --resume");
  cr_expect_eq(events_in("a.lhe.gz"), 20000);
  ktm_cross_section a = whole.result.summary.cross_section, b = mixed.result.summary.cross_section;
  cr_expect_lt(fabs(pull(a.pb, a.error_pb, b.pb, b.error_pb)), 4);
}

Test(recovery, refusals_name_the_cause_and_change_nothing) {
  quick_run_stopped(PLAIN, 1);
  run_shell_ok("mkdir kept && cp a.* kept");
  expect_outcome(quick_run(PLAIN), KTM_BAD_INPUT, "--resume goes on");
  expect_outcome(quick_run(PLAIN " --resume --seed 2"), KTM_BAD_INPUT,
                 "'seed: 2' in place of 'seed: 1'");
  expect_outcome(quick_run(PLAIN " --resume --shard 1/2"), KTM_BAD_INPUT, "shard");
  expect_outcome(quick_run("-n 20000 -o a.lhe.gz --resume"), KTM_BAD_INPUT, "a.yoda");
  expect_outcome(quick_run("-o - --resume"), KTM_BAD_INPUT, "is a stream");
  expect_outcome(quick_run("-o none --resume"), KTM_BAD_INPUT, "writes no file");
  run_shell_ok("for f in a.*; do cmp $f kept/$f || exit; done");

  const char *const damage[][2] = {
      {"truncate -s -9 a.lhe.gz.checkpoint", "checksum is wrong"},
      {"printf x | dd of=a.lhe.gz.checkpoint bs=1 seek=99 conv=notrunc", "checksum is wrong"},
      {": > a.lhe.gz.checkpoint", "cut short"},
      {"rm a.lhe.gz.checkpoint", "there is no checkpoint"},
      {"truncate -s 9000 a.lhe.gz", "shorter"},
      {"rm a.lhe.gz", "a.lhe.gz is gone"}};
  for (size_t i = 0; i < sizeof damage / sizeof *damage; i++) {
    run_shell_ok("cp kept/* . && %s", damage[i][0]);
    expect_outcome(quick_run(PLAIN " --resume"), KTM_BAD_INPUT, damage[i][1]);
  }
  quick_run_ok(PLAIN " --force");
  expect_outcome(quick_run(PLAIN " --resume --seed 2"), KTM_BAD_INPUT, "other settings");
  cr_expect_str_eq(files_here(), "a.lhe.gz a.yoda kept ");
}

static ktm_status intrude(void *context, const ktm_event *events, size_t count, ktm_error *error) {
  (void)events, (void)count, (void)error;
  expect_outcome(quick_run("-o a.lhe --force"), KTM_BAD_INPUT, "another run is writing a.lhe");
  expect_outcome(quick_run("-o b.lhe --histograms ./a.yoda --resume"), KTM_BAD_INPUT,
                 "another run");
  ++*(int *)context;
  return KTM_OK;
}

Test(recovery, two_runs_on_one_output_do_not_mix) {
  int attempts = 0;
  ktm_run_options options = {.take_events = intrude, .context = &attempts};
  const char *flags = QUICK " -n 30 --events-per-file 10 -o a.lhe --histograms a.yoda";
  cr_assert_eq(run_with(flags, &options, NULL).status, KTM_OK);
  cr_expect_eq(attempts, 3);
  cr_expect_str_eq(files_here(), "a.0001.lhe a.0002.lhe a.0003.lhe a.yoda ");
}
