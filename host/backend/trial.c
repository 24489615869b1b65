#include "host/backend/trial.h"

#include "host/backend/feeder.h"
#include "host/base/clock.h"
#include "host/base/error.h"

#include <stdlib.h>

static ktm_status open_feeder(const ktm_workload *work, ktm_backend *backend, ktm_trial_shape shape,
                              int index, ktm_feeder *self, ktm_error *error) {
  const size_t jobs = work->part_size.jobs;
  const ktm_queue_size size = {shape.parts * jobs, shape.parts * work->part_size.events};
  KTM_TRY(ktm_feeder_open(self, backend, index, size, error));
  self->count = size.jobs;
  self->submissions = shape.submissions;
  for (size_t p = 0; p < shape.parts; p++)
    work->plan(work, (size_t)index * shape.parts + p, self->jobs + p * jobs);
  return KTM_OK;
}

ktm_status ktm_time_kernels(const ktm_workload *work, ktm_backend *backend, ktm_trial_shape shape,
                            double *seconds, ktm_error *error) {
  ktm_feeder *feeders = calloc((size_t)shape.threads, sizeof *feeders);
  if (!feeders) return ktm_out_of_memory(error);
  ktm_status status = KTM_OK;
  for (int t = 0; t < shape.threads && status == KTM_OK; t++)
    status = open_feeder(work, backend, shape, t, &feeders[t], error);
  const double start = ktm_seconds();
  if (status == KTM_OK) status = ktm_feed_together(feeders, shape.threads, error);
  *seconds = ktm_seconds() - start;
  for (int t = 0; t < shape.threads; t++)
    ktm_feeder_close(&feeders[t]);
  free(feeders);
  return status;
}

ktm_status ktm_time_host(const ktm_workload *work, ktm_backend *backend, double *seconds,
                         ktm_error *error) {
  *seconds = 0;
  if (!work->finish) return KTM_OK;
  ktm_feeder alone;
  ktm_status status = open_feeder(work, backend, (ktm_trial_shape){1, 1, 1}, 0, &alone, error);
  if (status == KTM_OK) status = ktm_feed_together(&alone, 1, error);
  /* The first time also pays for fresh memory. */
  for (int i = 0; i < 2 && status == KTM_OK; i++) {
    const double start = ktm_seconds();
    status = work->finish(work, alone.jobs, alone.results, error);
    *seconds = ktm_seconds() - start;
  }
  ktm_feeder_close(&alone);
  return status;
}
