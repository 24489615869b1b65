/* What `auto` chooses. The trials run, but their times are replaced by those of a staged machine.
 */
#include "host/backend/trial.h"
#include "ktmerge/cross_sections.h"
#include "ktmerge/event_file.h"
#include "stand_in.h"
#include "tests/cuda/rig.h"
#include "tests/support/files.h"
#include "tests/support/settings.h"
#include "tests/support/wrap.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/socket.h>

TestSuite(choice, .init = enter_temporary_folder, .fini = leave_temporary_folder);

/* In seconds. A part takes a core 0.01. */
static struct {
  double latency, on_device, on_host;
  bool fails;
  int device_trials;
  size_t largest_trial;
} staged;

WRAP(ktm_status, ktm_time_kernels, const ktm_workload *work, ktm_backend *backend,
     ktm_trial_shape shape, double *seconds, ktm_error *error) {
  const bool is_cpu = strcmp(backend->name, "cpu") == 0;
  const size_t parts = (size_t)shape.threads * shape.parts;
  if (!is_cpu && staged.fails) stand_in.failing_call = stand_in.calls + 3;
  const ktm_status status = real_ktm_time_kernels(work, backend, shape, seconds, error);
  *seconds = is_cpu ? 0.01 * shape.submissions : staged.latency + staged.on_device * (double)parts;
  staged.device_trials += !is_cpu;
  if (!is_cpu) staged.largest_trial = parts;
  return status;
}

WRAP(ktm_status, ktm_time_host, const ktm_workload *work, ktm_backend *backend, double *seconds,
     ktm_error *error) {
  const ktm_status status = real_ktm_time_host(work, backend, seconds, error);
  *seconds = staged.on_host;
  return status;
}

static void stage(double latency, double on_device, double on_host) {
  staged.latency = latency;
  staged.on_device = on_device;
  staged.on_host = on_host;
  staged.device_trials = 0;
}

static char choice_note[sizeof(ktm_error)], rank_notes[sizeof(ktm_error)];
static int choice_notes;
static atomic_bool has_events;

static void keep_choice(void *context, const char *message) {
  (void)context;
  const size_t used = strlen(rank_notes);
  if (strncmp(message, "rank ", 5) == 0)
    snprintf(rank_notes + used, sizeof rank_notes - used, "%s\n", message);
  if (strncmp(message, "using ", 6) != 0) return;
  snprintf(choice_note, sizeof choice_note, "%s", message);
  choice_notes++;
}

static void watch(void *context, unsigned long long done, unsigned long long total) {
  (void)total;
  if (done >= *(const unsigned long long *)context) has_events = true;
}

static int stop_after_events(void *context) {
  (void)context;
  return has_events;
}

#define RUN "--max-partons 2 --normalisation-error 0.1 --no-shower --scheme ckkw"
#define LONG_RUN "--events 10G"

/* Stops after so many events, and expects one note with these words. */
static void expect_run(const char *flags, const ktm_ranks *ranks, unsigned long long events,
                       const char *backend, const char *words) {
  const ktm_monitor monitor = {&events, keep_choice, watch, stop_after_events};
  ktm_settings *settings = given_settings(KTM_COMMAND_RUN, RUN " %s", flags);
  ktm_run_result result;
  ktm_error error = {0};
  has_events = false;
  choice_notes = 0;
  const ktm_status status =
      ktm_run(settings, &(ktm_run_options){.ranks = ranks}, &monitor, &result, &error);
  ktm_settings_free(settings);
  cr_assert(status == KTM_OK || status == KTM_STOPPED, "%s", error.message);
  cr_expect_geq(result.summary.events, events);
  cr_expect_str_eq(result.backend, backend);
  cr_expect_eq(choice_notes, 1);
  cr_expect(strstr(choice_note, words), "'%s' lacks '%s'", choice_note, words);
  if (!ranks) cr_expect_eq(stand_in.held, 0);
}

static void expect_choice(const char *backend, const char *words) {
  expect_run(LONG_RUN " --threads 2 -o none", NULL, 1, backend, words);
}

Test(choice, a_short_run_does_not_start_the_driver) {
  stage(0, 1e-9, 0);
  expect_run("--events 10k --threads 1 -o none", NULL, 1, "cpu", "too little work");
  expect_run(LONG_RUN " --shard 1/1M --threads 1 -o none", NULL, 1, "cpu", "too little work");
  cr_expect_eq(stand_in.calls, 0);
}

Test(choice, the_faster_one_is_taken) {
  stage(0, 0.001, 0);
  expect_choice("cuda", "at least 5 times the speed of 2 thread");
  cr_expect_eq(staged.device_trials, 1);
  stage(0, 0.01, 0);
  expect_choice("cpu", "only 0.5 times");
}

Test(choice, a_device_that_needs_large_submissions_gets_them) {
  stand_in.memory_bytes = 400 << 20;
  stage(0.05, 1e-6, 0);
  expect_choice("cuda", "at least 1.6 times");
  cr_expect_eq(staged.largest_trial, 16);
}

Test(choice, the_trial_of_a_very_slow_device_ends_at_once) {
  stage(0, 15, 0);
  expect_choice("cpu", "only");
  cr_expect_eq(staged.device_trials, 1);
}

Test(choice, no_device_helps_where_the_host_sets_the_pace) {
  stage(0, 1e-9, 0.2);
  expect_choice("cpu", "only 1");
}

Test(choice, a_device_that_fails_in_the_trial_is_left) {
  staged.fails = true;
  expect_choice("cpu", "a staged fault");
}

static void expect_header(const char *path, const char *backend) {
  ktm_event_reader *reader = NULL;
  ASSERT_OK(ktm_event_reader_open(path, NULL, &reader, &error));
  cr_expect_str_eq(ktm_event_reader_info(reader)->backend, backend);
  ktm_event_reader_free(reader);
}

Test(choice, a_resumed_run_stays_where_it_began) {
  stage(0, 0.001, 0);
  expect_run(LONG_RUN " --threads 1 -o gpu.lhe.gz --resume", NULL, 1, "cuda", "trial");
  stage(0, 15, 0);
  expect_run(LONG_RUN " --threads 1 -o cpu.lhe.gz --resume", NULL, 1, "cpu", "trial");
  expect_run(LONG_RUN " --threads 1 -o gpu.lhe.gz --resume", NULL, 9000, "cuda", "began there");
  stage(0, 0.001, 0);
  expect_run(LONG_RUN " --threads 1 -o cpu.lhe.gz --resume", NULL, 9000, "cpu", "began there");
  cr_expect_eq(staged.device_trials, 0);
  expect_header("gpu.lhe.gz", "cuda");
  expect_header("cpu.lhe.gz", "cpu");
}

static int send_bytes(void *context, int to, const void *data, size_t bytes) {
  (void)to;
  return send(*(int *)context, data, bytes, MSG_NOSIGNAL) != (ssize_t)bytes;
}

static int receive_bytes(void *context, int from, void *data, size_t bytes) {
  (void)from;
  return recv(*(int *)context, data, bytes, MSG_WAITALL) != (ssize_t)bytes;
}

static ktm_run_result second_result;
static const char *second_flags = "";

static void *run_second_rank(void *ranks) {
  ktm_settings *settings =
      given_settings(KTM_COMMAND_RUN, RUN " " LONG_RUN " --threads 1 -o none %s", second_flags);
  ktm_run(settings, &(ktm_run_options){.ranks = ranks}, NULL, &second_result, NULL);
  ktm_settings_free(settings);
  return NULL;
}

/* It goes on until both have given events. */
static void run_two_ranks(const char *backend, const char *words) {
  int ends[2];
  cr_assert_eq(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), 0);
  ktm_ranks ranks[2];
  for (int r = 0; r < 2; r++)
    ranks[r] = (ktm_ranks){r, 2, r, 2, &ends[r], send_bytes, receive_bytes};
  pthread_t second;
  cr_assert_eq(pthread_create(&second, NULL, run_second_rank, &ranks[1]), 0);
  expect_run(LONG_RUN " --threads 1 -o none", &ranks[0], 20000, backend, words);
  pthread_join(second, NULL);
}

static void expect_of_two_ranks(const char *backend, const char *words) {
  run_two_ranks(backend, words);
  cr_expect_str_eq(second_result.backend, backend);
  cr_expect_str_empty(rank_notes);
}

/* The second device would beat one rank's core, but the machine has two. */
Test(choice, rank_0_chooses_for_all_the_cores_of_its_machine) {
  stage(0, 0.001, 0);
  expect_of_two_ranks("cuda", "5 times the speed of 2 thread");
  cr_expect_eq(staged.device_trials, 1);
  stage(0, 0.008, 0);
  expect_of_two_ranks("cpu", "only");
}

Test(choice, a_rank_that_falls_back_to_the_cpu_says_so_once) {
  stage(0, 0.001, 0);
  second_flags = "--devices 2";
  run_two_ranks("cuda", "trial");
  cr_expect_str_eq(second_result.backend, "cpu");
  cr_expect(strstr(rank_notes, "rank 1 ") && strstr(rank_notes, "using the CPU") &&
                strstr(rank_notes, "no device 2") && !strchr(rank_notes, '\n')[1],
            "%s", rank_notes);
}

Test(choice, ranks_that_see_the_same_free_memory_leave_half_of_it) {
  stage(0, 0.001, 0);
  stand_in.hides_others = true;
  expect_of_two_ranks("cuda", "trial");
  const double used = (double)stand_in.most_device_bytes / (double)stand_in.memory_bytes;
  cr_expect(used > 0.2 && used < 0.51, "%g", used);
}

Test(choice, a_generator_chooses_for_the_events_that_it_is_told_of) {
  stage(0, 0.001, 0);
  for (int is_short = 0; is_short < 2; is_short++) {
    ktm_settings *settings = given_settings(KTM_COMMAND_RUN, RUN " %s", is_short ? "-n 100" : "");
    ktm_generator *generator = NULL;
    ASSERT_OK(ktm_generator_alloc(settings, NULL, &generator, &error));
    cr_expect_str_eq(ktm_generator_info(generator)->backend, is_short ? "cpu" : "cuda");
    ktm_generator_free(generator);
    ktm_settings_free(settings);
  }
}

static int stop_after_choice(void *context) {
  (void)context;
  return choice_notes;
}

Test(choice, xsec_chooses_too) {
  const ktm_monitor monitor = {.note = keep_choice, .should_stop = stop_after_choice};
  ktm_settings *settings =
      given_settings(KTM_COMMAND_XSEC, "--max-partons 3 --rel-error 1e-6 --threads 1");
  for (int is_fast = 0; is_fast < 2; is_fast++) {
    stage(0, is_fast ? 0.001 : 15, 0);
    choice_notes = 0;
    ktm_cross_sections result;
    cr_expect_eq(ktm_integrate(settings, &monitor, &result, NULL), KTM_STOPPED);
    cr_expect_str_eq(result.backend, is_fast ? "cuda" : "cpu");
    cr_expect_eq(stand_in.held, 0);
  }
  ktm_settings_free(settings);
}
