/* Each call of the runtime fails in turn: once, or from then on as after a fault in a kernel. */
#include "host/backend/cuda/cuda.h"
#include "ktmerge/event_file.h"
#include "stand_in.h"
#include "tests/cuda/rig.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

TestSuite(faults, .init = enter_temporary_folder, .fini = leave_temporary_folder);

static void stage_fault(long call, bool sticky) {
  stand_in.calls = 0;
  stand_in.failing_call = call;
  stand_in.sticky = sticky;
}

static void expect_clean_failure(ktm_status status, const ktm_error *error) {
  if (status != KTM_FAILED || !strstr(error->message, "a staged fault") || stand_in.held != 0)
    cr_assert_fail("call %ld, %s: status %d, %ld held, '%s'", stand_in.failing_call,
                   stand_in.failed_call, status, stand_in.held, error->message);
}

/* The last submission is dropped while it runs. A second device adds nothing to the refinement. */
static ktm_status use_back_end(const rig *setup, const ktm_job *jobs, size_t count,
                               long *calls_until_collected, ktm_error *error) {
  const ktm_device_list devices = {jobs->refine_threshold > 0 ? 1 : 2, {1, 0}};
  ktm_backend *backend;
  ktm_status status =
      ktm_cuda_backend_open(&devices, (ktm_device_users){1, 1}, setup->model, &backend, error);
  if (status != KTM_OK) return status;
  const ktm_backend_methods *methods = backend->methods;
  ktm_queue *queue = NULL;
  const ktm_job_result *results;
  status = methods->refresh(backend, error);
  if (status == KTM_OK)
    status = methods->queue_alloc(backend, 0, (ktm_queue_size){0}, &queue, error);
  if (status == KTM_OK) status = methods->submit(queue, jobs, count, error);
  if (status == KTM_OK) status = methods->collect(queue, &results, error);
  *calls_until_collected = stand_in.calls;
  if (status == KTM_OK) status = methods->submit(queue, jobs, 1, error);
  methods->queue_free(queue);
  ktm_backend_free(backend);
  return status;
}

static void fail_every_call(const char *flags, const ktm_job *jobs, size_t count) {
  rig setup = open_rig(flags);
  long working = 0, ignored;
  ASSERT_OK(use_back_end(&setup, jobs, count, &working, &error));
  const long calls = stand_in.calls;
  cr_assert(working > 100 && calls > working);
  for (long call = 1; call <= calls; call++)
    for (int sticky = 0; sticky < 2; sticky++) {
      stage_fault(call, sticky);
      ktm_error error = {0};
      const ktm_status status = use_back_end(&setup, jobs, count, &ignored, &error);
      /* A failure in dropped work, or to give memory back, harms nothing by itself. */
      if (call <= working)
        expect_clean_failure(status, &error);
      else
        cr_assert(status == KTM_OK && stand_in.held == 0, "call %ld", call);
    }
  close_rig(&setup);
}

/* The first job overflows the device's queue. */
Test(faults, every_call_of_the_back_end) {
  stand_in.memory_bytes = 1 << 20;
  const ktm_job jobs[] = {
      {.screen_threshold = ktm_constant_of(1), .candidates = 600},
      {.screen_threshold = ktm_constant_of(1), .candidates = 9, .screen_only = 1, .single = 1}};
  fail_every_call("--max-partons 2", jobs, 2);
}

Test(faults, every_call_of_the_refinement) {
  stand_in.memory_bytes = 12 << 20;
  const ktm_job job = {
      .screen_threshold = ktm_constant_of(1e-9), .refine_threshold = 1e-9, .candidates = 40};
  fail_every_call("--min-partons 5 --max-partons 5 --massive-quarks b --y-ini 0.001", &job, 1);
}

static uint64_t events_in(const char *path) {
  ktm_event_reader *reader = NULL;
  ASSERT_OK(ktm_event_reader_open(path, NULL, &reader, &error));
  uint64_t total = 0;
  for (size_t count = 1; count > 0; total += count) {
    const ktm_event *events;
    ASSERT_OK(ktm_event_reader_next(reader, 4096, &events, &count, &error));
  }
  ktm_event_reader_free(reader);
  return total;
}

#define RUN                                                                                        \
  "--backend cuda --max-partons 2 --normalisation-error 0.1 --no-shower --threads 1 --events 13k"

/* The test above has every call. Here it is every few, since each takes a whole run. */
Test(faults, a_run_keeps_the_events_that_it_had_finished) {
  stand_in.memory_bytes = 16 << 20;
  ktm_run_result result;
  ASSERT_OK(run_with(&result, &error, RUN " -o whole.lhe"));
  const long calls = stand_in.calls;
  int failed_runs = 0, kept_some = 0;
  for (long call = 1; call <= calls; call += calls / 40 | 1) {
    stage_fault(call, call % 2);
    ktm_error failure = {0};
    const ktm_status status = run_with(&result, &failure, RUN " -o part.lhe");
    if (status != KTM_OK) expect_clean_failure(status, &failure);
    failed_runs += status != KTM_OK;
    if (status != KTM_OK && result.summary.events > 0) {
      cr_assert_eq(events_in("part.lhe"), result.summary.events);
      kept_some++;
      stage_fault(0, false);
      ASSERT_OK(run_with(&result, &error, RUN " -o part.lhe --resume"));
    }
    if (result.summary.events > 0) cr_assert(same_files("part.lhe", "whole.lhe"), "call %ld", call);
    run_shell_ok("rm -f part.lhe*");
  }
  cr_expect(failed_runs > 20 && kept_some > 2, "%d and %d", failed_runs, kept_some);
}
