/* `ktmerge run` as a user meets it. */
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/runs.h"

#include <criterion/criterion.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

TestSuite(program, .init = enter_temporary_folder, .fini = leave_temporary_folder, .timeout = 300);

#define RUN "ktmerge run " QUICK

Test(program, json_has_the_promised_keys_and_adds_up) {
  const char *json = run_shell_ok(RUN " -n 5k --json --backend cpu").out;
  cr_expect_eq(json_number(json, "events", 0), 5000);
  cr_expect_eq(json_number(json, "events", 1) + json_number(json, "events", 2), 5000);
  double pb = json_number(json, "cross_section_pb", 0);
  cr_expect_float_eq(json_number(json, "pb", 0) + json_number(json, "pb", 1), pb, 1e-9 * pb);
  cr_expect_lt(fabs(json_number(json, "normalisation_pb", 0) - pb),
               4 * json_number(json, "normalisation_error_pb", 0));
  cr_expect_eq(json_number(json, "partons", 1), 3);
  cr_expect_geq(json_number(json, "candidates", 1), json_number(json, "amplitude_calls", 1));
  cr_expect_geq(json_number(json, "amplitude_calls", 1), json_number(json, "events", 2));
  cr_expect_float_eq(json_number(json, "particles_per_event", 0),
                     2 + json_number(json, "events", 2) / 5000, 1e-12);
  cr_expect_gt(json_number(json, "warm_up", 0), 0);
  cr_expect_gt(json_number(json, "generation", 0), json_number(json, "ordered_append", 0));
  cr_expect_not_null(strstr(json, "\"cpu\""));
  cr_expect_str_eq(files_here(), "events.lhe.gz ");
}

Test(program, events_on_stdout_are_those_of_a_file_and_nothing_else) {
  command_result got = run_shell_ok(RUN " -n 100 --weights mur=2 -o - -o a.lhe >b.lhe");
  cr_expect(strstr(got.err, "sigma (pb)") && strstr(got.err, "mur=2"), "%s", got.err);
  cr_expect(same_files("a.lhe", "b.lhe"));
  expect_failure(RUN " -o - --json", 2, "both need stdout");
}

Test(program, a_header_repeats_its_run) {
  run_shell_ok(RUN " -n 999 --shard 2/3 --seed 7 --energy 200 -o a.hepmc.gz -o a.lhe");
  run_shell_ok("ktmerge run a.hepmc.gz -o b.lhe && ktmerge run a.lhe -o b.hepmc.gz");
  cr_expect(same_files("a.lhe", "b.lhe") && same_files("a.hepmc.gz", "b.hepmc.gz"));
}

Test(program, a_luminosity_gives_the_start_of_the_same_sample) {
  const char *json = run_shell_ok(RUN " --luminosity 0.05 -o a.lhe --json").out;
  double events = json_number(json, "events", 0);
  cr_expect_float_eq(events, 0.05 * json_number(json, "normalisation_pb", 0), 0.501);
  run_shell_ok(RUN
               " -n %.0f -o b.lhe && grep '^ *-\\?[0-9]' a.lhe >a && grep '^ *-\\?[0-9]' b.lhe >b",
               events);
  cr_expect(same_files("a", "b"));
  expect_failure(RUN " --luminosity 1e-9", 2, "luminosity");
  expect_failure(RUN " --luminosity 1 --weighted", 2, "luminosity");
  expect_failure(RUN " --luminosity 1 --events 5", 2, "luminosity");
}

Test(program, split_files_left_from_a_longer_run_are_pointed_out) {
  run_shell_ok(RUN " -n 30 --events-per-file 10 -o a.lhe");
  expect_failure(RUN " -n 20 --events-per-file 10 -o a.lhe --force", 0, "a.0003.lhe is left");
}

Test(program, a_closed_pipe_ends_the_run_quietly_and_keeps_the_files) {
  command_result got = run_shell_ok("{ " RUN " --backend cpu -n 1e9 -o a.lhe.gz -o -; "
                                    "echo $? >status; } | head -c 6000000 >/dev/null; cat status");
  cr_expect_str_eq(got.out, "141\n");
  cr_expect_null(strstr(got.err, "error"), "%s", got.err);
  cr_expect_geq(events_in("a.lhe.gz"), BATCH);
}

static pid_t start(const char *flags) {
  char command[1024];
  snprintf(command, sizeof command, "exec '%s' run " QUICK " %s >out 2>err", KTM_PROGRAM, flags);
  pid_t child = fork();
  if (child == 0) _exit(execl("/bin/sh", "sh", "-c", command, (char *)NULL));
  return child;
}

static int status_of(pid_t child, struct rusage *usage) {
  int status;
  cr_assert_eq(wait4(child, &status, 0, usage), child);
  return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

static void wait_for_file(const char *path, pid_t writer) {
  siginfo_t ended = {0};
  while (!file_exists(path) &&
         waitid(P_PID, (id_t)writer, &ended, WEXITED | WNOHANG | WNOWAIT) == 0 && ended.si_pid == 0)
    usleep(500);
}

Test(program, sigint_and_sigterm_leave_a_valid_file) {
  const int signals[] = {SIGINT, SIGTERM};
  for (int i = 0; i < 2; i++) {
    remove("a.lhe.gz.checkpoint");
    pid_t child = start("-n 1e9 -o a.lhe.gz --force --json");
    wait_for_file("a.lhe.gz.checkpoint", child);
    kill(child, signals[i]);
    cr_expect_eq(status_of(child, NULL), 128 + signals[i]);
    char *out = read_file("out", NULL), *err = read_file("err", NULL);
    cr_expect_eq((double)events_in("a.lhe.gz"), json_number(out, "events", 0));
    cr_expect_not_null(strstr(err, "--resume"), "%s", err);
    free(out);
    free(err);
  }
}

/* It passes a signal on, and kills what ignores it. Outside the foreground it would add a SIGCONT,
 * which can hang LeakSanitizer at the exit. */
#define WATCHDOG "timeout --foreground --preserve-status -k 60 120 "

/* Counted from its first note, the signal comes in the warm-up, in the first batch or in the wait.
 */
Test(program, sigterm_ends_the_wait_for_a_fifos_reader) {
  run_shell_ok("mkfifo f.hepmc");
  for (int milliseconds = 1; milliseconds < 2000; milliseconds *= 4) {
    const command_result got =
        run_shell(": >notes; " WATCHDOG RUN " -o f.hepmc 2>notes & "
                  "until [ -s notes ]; do sleep 0.01; done; sleep %g; kill -TERM $!; wait $!; "
                  "status=$?; cat notes; exit $status",
                  milliseconds / 1000.0);
    cr_assert(got.status == 143 && strstr(got.out, "stopped"), "%d: %s", got.status, got.out);
  }
}

Test(program, sigterm_ends_the_wait_for_events_from_a_silent_pipe) {
  run_shell_ok(RUN " -n 300 -o whole.hepmc && mkfifo f.hepmc");
  const char *commands[] = {"analyse f.hepmc --histograms h.yoda", "hadronize f.hepmc -o none"};
  for (size_t i = 0; i < 2; i++) {
    /* Once `head` has passed more than a pipe holds, the program is reading. */
    const command_result got =
        run_shell(WATCHDOG "ktmerge %s & exec 3>f.hepmc; "
                           "head -c 100000 whole.hepmc >&3; sleep 0.3; kill -TERM $!; wait $!",
                  commands[i]);
    cr_expect_eq(got.status, 143, "%s: %s", commands[i], got.err);
  }
}

#define LONG "-n 80k --checkpoint-seconds 0 --threads 2 --resume"

Test(program, sigkill_at_random_moments_loses_nothing) {
  const double seconds =
      json_number(run_shell_ok(RUN " " LONG " -o whole.lhe.gz --json").out, "generation", 0);
  unsigned seed = 1;
  int kills = 0;
  for (int status = -SIGKILL; status != 0; kills += status != 0) {
    pid_t child = start(LONG " -o a.lhe.gz");
    wait_for_file("a.lhe.gz.partial", child);
    usleep((useconds_t)(1e6 * seconds * (0.3 + 0.02 * kills) * rand_r(&seed) / RAND_MAX));
    kill(child, SIGKILL);
    status = status_of(child, NULL);
    cr_assert(status == 0 || status == -SIGKILL, "status %d", status);
    if (file_exists("a.lhe.gz")) cr_assert(same_files("a.lhe.gz", "whole.lhe.gz"));
  }
  cr_expect_gt(kills, 0);
  cr_expect_str_eq(files_here(), "a.lhe.gz err out whole.lhe.gz ");
}

Test(program, a_file_size_limit_loses_nothing) {
  run_shell_ok(RUN " -n 20k -o whole.lhe");
  expect_failure("ulimit -f 12000; " RUN " -n 20k -o a.lhe", 1, "File too large");
  cr_expect_not(file_exists("a.lhe"));
  expect_failure(RUN " -n 20k -o a.lhe --resume", 0, "resuming after");
  cr_expect(same_files("a.lhe", "whole.lhe"));
}

Test(program, a_terminal_gets_a_bar_and_a_log_does_not) {
  cr_expect_null(strchr(run_shell_ok(RUN " -n 10k -o none").err, '\r'));
  if (run_shell("script -qec true /dev/null").status != 0)
    cr_skip_test("this machine cannot make a terminal with `script`");
  const char *screen = run_shell_ok("script -qec '" RUN " -n 10k -o none' /dev/null").out;
  cr_expect(strstr(screen, "\r[#") && strstr(screen, "of 10k events") && strstr(screen, " left"),
            "%s", screen);
}

/* The sanitizers hold on to freed memory. */
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
Test(program, memory_does_not_grow_with_the_events) {
  struct rusage few, many;
  cr_assert_eq(status_of(start("-n 30k --threads 2 -o few.lhe.zst"), &few), 0);
  cr_assert_eq(status_of(start("-n 300k --threads 2 -o a.lhe.zst"), &many), 0);
  cr_expect_lt(many.ru_maxrss, 200000);
  cr_expect_lt(many.ru_maxrss, few.ru_maxrss + 20000);
}
#endif
