#include "tests/cuda/rig.h"

#include "host/backend/check.h"
#include "tests/support/settings.h"

#include <stdarg.h>
#include <stdio.h>

rig open_rig(const char *flags) {
  rig setup = {.settings = resolved_settings(KTM_COMMAND_RUN, "--backend cuda %s", flags)};
  ASSERT_OK(ktm_weighting_alloc(setup.settings, NULL, &setup.weighting, &error));
  ASSERT_OK(ktm_model_alloc(setup.settings, ktm_weighting_tables(setup.weighting),
                            KTM_HOLD_SHOWER_MASSES, &setup.model, &error));
  return setup;
}

void close_rig(rig *setup) {
  ktm_model_free(setup->model);
  ktm_weighting_free(setup->weighting);
  ktm_settings_free(setup->settings);
}

void make_jobs(const rig *setup, uint32_t largest, ktm_job *jobs, size_t count) {
  const uint32_t sizes[] = {largest, 0, 257, 1, 256, largest / 2, 255};
  for (size_t j = 0; j < count; j++) {
    const unsigned channel = (unsigned)(j % (size_t)setup->model->channel_count);
    jobs[j] =
        (ktm_job){.stream = ktm_stream_of(UINT64_MAX - 5, KTM_PURPOSE_EVENTS, j, 3, channel),
                  .screen_threshold = ktm_constant_of(2e4),
                  .refine_threshold = setup->model->chain_plan[channel] && j % 4 != 1 ? 2e5 : 0,
                  .accept_threshold = j % 4 ? 3e4 : 0,
                  .candidates = sizes[j % 7],
                  .channel = (uint8_t)channel,
                  .screen_only = j % 5 == 2,
                  .single = j % 11 > 7};
  }
}

ktm_status run_with(ktm_run_result *result, ktm_error *error, const char *flags, ...) {
  char text[512];
  va_list arguments;
  va_start(arguments, flags);
  vsnprintf(text, sizeof text, flags, arguments);
  va_end(arguments);
  ktm_settings *settings = given_settings(KTM_COMMAND_RUN, "%s", text);
  const ktm_status status = ktm_run(settings, NULL, NULL, result, error);
  ktm_settings_free(settings);
  return status;
}

ktm_queue *run_on_queue(ktm_backend *backend, const ktm_job *jobs, size_t count,
                        const ktm_job_result **results) {
  ktm_queue *queue = NULL;
  ASSERT_OK(backend->methods->queue_alloc(backend, 0, (ktm_queue_size){0}, &queue, &error));
  ASSERT_OK(backend->methods->submit(queue, jobs, count, &error));
  ASSERT_OK(backend->methods->collect(queue, results, &error));
  return queue;
}

void expect_equal_results(const ktm_job *jobs, size_t count, const ktm_job_result *a,
                          const ktm_job_result *b) {
  for (const ktm_job *job = jobs; job < jobs + count; job++, a++, b++) {
    bool equal = !ktm_result_difference(2, job, a, b) && a->sums.accepted == b->sums.accepted &&
                 a->sums.dropped == b->sums.dropped && a->sums.weight == b->sums.weight &&
                 a->sums.weight2 == b->sums.weight2;
    for (uint32_t i = 0; equal && i < a->sums.accepted; i++)
      equal = a->events[i].weight == b->events[i].weight &&
              a->events[i].momentum[0].px == b->events[i].momentum[0].px;
    if (!equal) cr_assert_fail("job %td differs", job - jobs);
  }
}
