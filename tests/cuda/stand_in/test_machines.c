/* Machines that a real one could be: several devices, little memory, no driver, wrong answers. */
#include "ktmerge/machine.h"
#include "stand_in.h"
#include "tests/cuda/rig.h"
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/sample.h"
#include "tests/support/settings.h"

#include <signal.h>
#include <stdio.h>

TestSuite(machine, .init = enter_temporary_folder, .fini = leave_temporary_folder);

static void expect_refusal(const char *flags, const char *cause) {
  ktm_run_result result;
  ktm_error error;
  cr_expect_eq(run_with(&result, &error, QUICK_RUN " --threads 1 -o a.lhe %s", flags), KTM_FAILED);
  cr_expect(strstr(error.message, cause), "'%s' lacks '%s'", error.message, cause);
  cr_expect_str_empty(run_shell_ok("ls -A").out);
  cr_expect_eq(stand_in.held, 0);
}

static void keep_note(void *context, const char *message) {
  snprintf(context, sizeof(ktm_error), "%s", message);
}

static void expect_no_cuda(const char *cause) {
  expect_refusal("--backend cuda", cause);
  ktm_settings *settings = given_settings(KTM_COMMAND_RUN, QUICK_RUN " --threads 1");
  char note[sizeof(ktm_error)] = "";
  const ktm_monitor monitor = {.context = note, .note = keep_note};
  ktm_generator *generator = NULL;
  ASSERT_OK(ktm_generator_alloc(settings, &monitor, &generator, &error));
  cr_expect_str_eq(ktm_generator_info(generator)->backend, "cpu");
  cr_expect(strstr(note, cause), "'%s' lacks '%s'", note, cause);
  ktm_generator_free(generator);
  ktm_settings_free(settings);
}

Test(machine, each_obstacle_is_named) {
  expect_refusal("--backend cuda --devices 0,2", "no device 2");
  stand_in.memory_bytes = 100000;
  expect_no_cuda("out of memory");
  stand_in.load_error = cudaErrorNoKernelImageForDevice;
  expect_no_cuda("no code for this architecture");
  stand_in.load_error = cudaErrorUnsupportedPtxVersion;
  expect_no_cuda("driver is too old");
  stand_in.count_error = cudaErrorNoDevice;
  expect_no_cuda("no device");
  stand_in.count_error = cudaErrorStubLibrary;
  expect_no_cuda("no driver");
  stand_in.count_error = cudaErrorInsufficientDriver;
  stand_in.driver_version = 12040;
  expect_no_cuda("driver is too old: it offers CUDA 12.4, and this build needs 13");
  stand_in.driver_version = 0;
  expect_no_cuda("no driver");
}

Test(machine, a_process_without_kernels_is_named) {
  rig setup = open_rig("--max-partons 3");
  ktm_process other = *setup.model->process;
  other.name = "other";
  setup.model->process = &other;
  ktm_backend *backend;
  ktm_error error;
  cr_assert_eq(ktm_backend_open(&setup.settings->sampling, setup.model, NULL, &backend, &error),
               KTM_FAILED);
  cr_expect(strstr(error.message, "the process other has no GPU kernels"), "%s", error.message);
  cr_expect_eq(stand_in.held, 0);
  close_rig(&setup);
}

static enum { WEIGHT, MOMENTUM, FLAVOUR, NODE, SUM, CUT, LOST_EVENT, SINGLE_ESTIMATE, FLAWS } flaw;

/* Spoils one number on the second device, in the 3-parton channel. */
static void spoil(stand_in_kernel *kernel, const ktm_pass *pass, int device) {
  if (device != 1) return;
  if (kernel == ktm_cuda_ee_screen_single && pass->model.channel->partons == 3)
    for (int slot = 0; slot < KTM_TILE && flaw == SINGLE_ESTIMATE; slot += 4)
      pass->slots.survivors[slot].estimate *= 1.1;
  if (kernel == ktm_cuda_ee_screen_double && pass->model.channel->partons == 3 && flaw == CUT)
    pass->slots.marks[0] ^= KTM_PASSED_CUT;
  if (kernel != ktm_cuda_ee_accept || pass->shares[0].model.channel->partons != 3) return;
  uint32_t entry = 0;
  while (!(pass->queue.marks[entry] & KTM_ACCEPTED))
    entry++;
  if (flaw == WEIGHT) pass->events[entry].weight *= 1.000001;
  if (flaw == MOMENTUM) pass->events[entry].momentum[2].py = NAN;
  if (flaw == FLAVOUR) pass->events[entry].id[0]++;
  if (flaw == NODE) pass->events[entry].node[0].kept++;
  if (flaw == SUM) pass->weights[entry] *= 1.001;
  if (flaw == LOST_EVENT) pass->queue.marks[entry] ^= KTM_ACCEPTED;
}

Test(machine, a_device_that_answers_wrongly_stops_the_run) {
  stand_in.after_kernel = spoil;
  for (flaw = 0; flaw < FLAWS; flaw++)
    expect_refusal("--backend auto --events 10G --devices 0,1 --precision mixed",
                   "GPU 1 fails the check against the CPU");
  flaw = WEIGHT;
  ktm_settings *settings = given_settings(KTM_COMMAND_RUN, "--max-partons 3 --devices 1");
  cr_expect_eq(ktm_self_test(settings, NULL, NULL), KTM_FAILED);
  ktm_settings_free(settings);
}

/* The smaller device fills its queues many times over, and has room for only some of the jobs. */
Test(machine, results_do_not_depend_on_the_free_memory) {
  enum { JOBS = 400 };
  rig setup = open_rig("--max-partons 4 --threads 1");
  ktm_job jobs[JOBS];
  make_jobs(&setup, 300, jobs, JOBS);
  ktm_backend *backends[2] = {0};
  ktm_queue *queues[2];
  const ktm_job_result *results[2];
  long launches[2];
  for (int i = 0; i < 2; i++) {
    setup.settings->sampling.devices = i ? "1" : "0";
    stand_in.memory_bytes = i ? 2 << 20 : 80 << 20;
    ASSERT_OK(ktm_backend_open(&setup.settings->sampling, setup.model, NULL, &backends[i], &error));
    queues[i] = run_on_queue(backends[i], jobs, JOBS, &results[i]);
    launches[i] = stand_in.launches[i];
  }
  cr_expect_gt(launches[1], 2 * launches[0]);
  cr_expect_lt(backends[1]->span, backends[0]->span);
  expect_equal_results(jobs, JOBS, results[0], results[1]);
  for (int i = 0; i < 2; i++) {
    backends[i]->methods->queue_free(queues[i]);
    ktm_backend_free(backends[i]);
  }
  close_rig(&setup);
}

Test(machine, no_two_threads_share_scratch) {
  stand_in.watches_scratch = true;
  rig setup = open_rig("--max-partons 3 --threads 1");
  ktm_backend *backend = NULL;
  ASSERT_OK(ktm_backend_open(&setup.settings->sampling, setup.model, NULL, &backend, &error));
  ktm_backend_free(backend);
  close_rig(&setup);
}

Test(machine, the_loop_does_not_allocate) {
  ktm_run_result result;
  long allocations[2];
  for (int i = 0; i < 2; i++) {
    stand_in.allocations = 0;
    ASSERT_OK(run_with(&result, &error,
                       QUICK_RUN " --backend cuda --threads 1 --no-shower -o none --events %s",
                       i ? "100k" : "1"));
    allocations[i] = stand_in.allocations;
  }
  cr_expect_str_eq(result.backend, "cuda");
  cr_expect_eq(allocations[1], allocations[0]);
}

Test(machine, only_the_chosen_devices_work) {
  ktm_run_result result;
  ASSERT_OK(run_with(&result, &error,
                     QUICK_RUN " --backend cuda --events 1 -o none --threads 2 --devices 1"));
  cr_expect(stand_in.launches[0] == 0 && stand_in.launches[1] > 0);
}

Test(machine, info_lists_the_devices) {
  const char *text = run_shell_ok(KTM_PROGRAM_ON_STAND_IN " info").out;
  cr_expect(strstr(text, "GPU 1   Stand-in, sm_80"), "%s", text);
  const char *json = run_shell_ok(KTM_PROGRAM_ON_STAND_IN " info --json").out;
  cr_expect_eq(json_number(json, "free_bytes", 1), (double)stand_in.memory_bytes);
}

Test(machine, the_host_cannot_read_device_memory, .signal = SIGSEGV) {
  signal(SIGSEGV, SIG_DFL);
  void *memory = NULL;
  cr_assert(!cudaSetDevice(0) && !cudaMalloc(&memory, 1));
  cr_expect_eq(*(volatile char *)memory, 0);
}
