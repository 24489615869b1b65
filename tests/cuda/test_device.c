/* These run twice: on a real GPU if there is one, and on the stand-in. */
#include "host/backend/check.h"
#include "ktmerge/cross_sections.h"
#include "ktmerge/machine.h"
#include "tests/cuda/rig.h"
#include "tests/support/files.h"
#include "tests/support/sample.h"
#include "tests/support/settings.h"

static ktm_machine machine;

static void require_gpu(void) {
  enter_temporary_folder();
  ktm_settings *settings = given_settings(KTM_COMMAND_INFO, "--backend cuda");
  ktm_error error;
  const ktm_status status = ktm_describe_machine(settings, &machine, &error);
  ktm_settings_free(settings);
  if (status != KTM_OK) cr_skip_test("there is no GPU: %s", error.message);
}

TestSuite(device, .fini = leave_temporary_folder);

enum { JOBS = 60 };

/* Returns the CPU's sums over all jobs. */
static ktm_job_sums expect_results_of_the_cpu(const rig *setup, const ktm_job jobs[JOBS]) {
  ktm_backend *cpu = NULL, *gpu = NULL;
  ASSERT_OK(ktm_cpu_backend_open(setup->model, &cpu, &error));
  ASSERT_OK(ktm_backend_open(&setup->settings->sampling, setup->model, NULL, &gpu, &error));
  const ktm_job_result *expected, *got;
  ktm_queue *reference = run_on_queue(cpu, jobs, JOBS, &expected);
  ktm_queue *tested = run_on_queue(gpu, jobs, JOBS, &got);
  ktm_job_sums total = {0};
  for (int j = 0; j < JOBS; j++) {
    const char *difference = ktm_result_difference(2, &jobs[j], &got[j], &expected[j]);
    cr_expect_null(difference, "job %d: %s", j, difference);
    if (!jobs[j].single) cr_expect_eq(got[j].sums.dropped, expected[j].sums.dropped, "job %d", j);
    total.accepted += expected[j].sums.accepted;
    total.dropped += expected[j].sums.dropped;
  }
  cpu->methods->queue_free(reference);
  gpu->methods->queue_free(tested);
  ktm_backend_free(cpu);
  ktm_backend_free(gpu);
  return total;
}

Test(device, jobs_give_the_results_of_the_cpu) {
  require_gpu();
  rig setup = open_rig("--max-partons 5 --threads 1");
  ktm_job jobs[JOBS];
  make_jobs(&setup, 1500, jobs, JOBS);
  cr_expect_gt(expect_results_of_the_cpu(&setup, jobs).accepted, 1000);
  close_rig(&setup);
}

Test(device, refined_jobs_give_the_results_of_the_cpu_beside_plain_ones) {
  require_gpu();
  rig setup = open_rig("--min-partons 6 --max-partons 6 --y-ini 0.0002 --threads 1");
  ktm_job jobs[JOBS];
  make_jobs(&setup, 1500, jobs, JOBS);
  const ktm_job_sums total = expect_results_of_the_cpu(&setup, jobs);
  cr_expect(total.accepted > 30 && total.dropped > 30, "%u and %u", total.accepted, total.dropped);
  close_rig(&setup);
}

static bool same_event(const ktm_event *a, const ktm_event *b, double weight_tolerance) {
  if (a->particle_count != b->particle_count) return false;
  for (int i = 0; i < a->particle_count; i++) {
    const ktm_particle *p = &a->particles[i], *q = &b->particles[i];
    const double distance = fabs(p->momentum.px - q->momentum.px) +
                            fabs(p->momentum.py - q->momentum.py) +
                            fabs(p->momentum.pz - q->momentum.pz);
    if (p->id != q->id || p->colour != q->colour || !(distance < 1e-5)) return false;
  }
  return fabs(a->weights[0] / b->weights[0] - 1) < weight_tolerance;
}

/* The warm-up, the kernels and the shower together. */
static void expect_events_of_the_cpu(const char *flags, double weight_tolerance) {
  require_gpu();
  const char *common = "--max-partons 4 --normalisation-error 0.05";
  ktm_generator *cpu = open_generator("%s %s", common, flags);
  ktm_generator *gpu = open_generator("%s %s --backend cuda", common, flags);
  cr_assert_str_eq(ktm_generator_info(gpu)->backend, "cuda");
  for (int i = 0; i < 3000; i++)
    if (!same_event(next_event(gpu), next_event(cpu), weight_tolerance))
      cr_assert_fail("event %d differs", i);
  ktm_generator_free(cpu);
  ktm_generator_free(gpu);
}

Test(device, events_are_those_of_the_cpu) {
  expect_events_of_the_cpu("--seed 3", 1e-6);
}

Test(device, events_are_those_of_the_cpu_in_mixed_precision) {
  expect_events_of_the_cpu("--precision mixed --scheme ckkw", 1e-3);
}

Test(device, events_are_those_of_the_cpu_with_radiation_and_masses) {
  expect_events_of_the_cpu("--energy 189 --isr --beam-spread 0.002 --massive-quarks b --weighted",
                           1e-6);
}

Test(device, cross_sections_are_those_of_the_cpu) {
  require_gpu();
  const char *flags = "--max-partons 4 --y-ini 0.02 --rel-error 0.05";
  const ktm_cross_sections cpu = tree_cross_sections("%s", flags);
  const ktm_cross_sections gpu = tree_cross_sections("%s --backend cuda --threads 2", flags);
  cr_assert_str_eq(gpu.backend, "cuda");
  for (int row = 0; row < cpu.count; row++)
    cr_expect_float_eq(gpu.rows[row].cross_section.pb / cpu.rows[row].cross_section.pb, 1, 1e-8);
}

Test(device, files_do_not_depend_on_threads_or_devices) {
  require_gpu();
  const bool twins = machine.device_count > 1 &&
                     machine.devices[0].architecture == machine.devices[1].architecture;
  const char *flags = QUICK_RUN " --backend cuda --events 20k --no-shower";
  ktm_run_result result;
  ASSERT_OK(run_with(&result, &error, "%s --threads 1 -o one.lhe", flags));
  ASSERT_OK(run_with(&result, &error, "%s --threads 3 --devices %s -o three.lhe", flags,
                     twins ? "1,0" : "0"));
  cr_expect_eq(result.summary.events, 20000);
  cr_expect(same_files("one.lhe", "three.lhe"));
}

Test(device, the_self_test_passes) {
  require_gpu();
  ktm_settings *settings = given_settings(KTM_COMMAND_RUN, "--max-partons 4");
  ASSERT_OK(ktm_self_test(settings, NULL, &error));
  ktm_settings_set(settings, "backend", "cpu", NULL);
  ASSERT_OK(ktm_self_test(settings, NULL, &error));
  ktm_settings_free(settings);
}
