#include "host/backend/trial.h"

#include "host/base/clock.h"
#include "host/base/error.h"

#include <pthread.h>
#include <stdlib.h>

typedef struct {
  const ktm_backend_methods *methods;
  ktm_queue *queue;
  ktm_job *jobs;
  size_t count;
  int submissions;
  const ktm_job_result *results;
  ktm_status status;
  ktm_error error;
  pthread_t thread;
  bool has_thread;
} feeder;

static ktm_status open_feeder(const ktm_workload *work, ktm_backend *backend, ktm_trial_shape shape,
                              int index, feeder *self, ktm_error *error) {
  const size_t jobs = work->part_size.jobs;
  *self = (feeder){
      .methods = backend->methods, .count = shape.parts * jobs, .submissions = shape.submissions};
  self->jobs = calloc(self->count, sizeof *self->jobs);
  if (!self->jobs) return ktm_out_of_memory(error);
  for (size_t p = 0; p < shape.parts; p++)
    work->plan(work, (size_t)index * shape.parts + p, self->jobs + p * jobs);
  const ktm_queue_size size = {self->count, shape.parts * work->part_size.events};
  return self->methods->queue_alloc(backend, index, size, &self->queue, error);
}

static void close_feeder(feeder *self) {
  if (self->queue) self->methods->queue_free(self->queue);
  free(self->jobs);
}

static void *feed(void *argument) {
  feeder *self = argument;
  for (int i = 0; i < self->submissions && self->status == KTM_OK; i++) {
    self->status = self->methods->submit(self->queue, self->jobs, self->count, &self->error);
    if (self->status == KTM_OK)
      self->status = self->methods->collect(self->queue, &self->results, &self->error);
  }
  return NULL;
}

static ktm_status feed_together(feeder *feeders, int count, ktm_error *error) {
  feeder *const end = feeders + count;
  for (feeder *other = feeders + 1; other < end; other++)
    other->has_thread = pthread_create(&other->thread, NULL, feed, other) == 0;
  for (feeder *each = feeders; each < end; each++) {
    if (each->has_thread)
      pthread_join(each->thread, NULL);
    else
      feed(each);
  }
  for (const feeder *each = feeders; each < end; each++)
    if (each->status != KTM_OK) return ktm_fail(error, each->status, "%s", each->error.message);
  return KTM_OK;
}

ktm_status ktm_time_kernels(const ktm_workload *work, ktm_backend *backend, ktm_trial_shape shape,
                            double *seconds, ktm_error *error) {
  feeder *feeders = calloc((size_t)shape.threads, sizeof *feeders);
  if (!feeders) return ktm_out_of_memory(error);
  ktm_status status = KTM_OK;
  for (int t = 0; t < shape.threads && status == KTM_OK; t++)
    status = open_feeder(work, backend, shape, t, &feeders[t], error);
  const double start = ktm_seconds();
  if (status == KTM_OK) status = feed_together(feeders, shape.threads, error);
  *seconds = ktm_seconds() - start;
  for (int t = 0; t < shape.threads; t++)
    close_feeder(&feeders[t]);
  free(feeders);
  return status;
}

ktm_status ktm_time_host(const ktm_workload *work, ktm_backend *backend, double *seconds,
                         ktm_error *error) {
  *seconds = 0;
  if (!work->finish) return KTM_OK;
  feeder alone;
  ktm_status status = open_feeder(work, backend, (ktm_trial_shape){1, 1, 1}, 0, &alone, error);
  if (status == KTM_OK) status = feed_together(&alone, 1, error);
  /* The first time also pays for fresh memory. */
  for (int i = 0; i < 2 && status == KTM_OK; i++) {
    const double start = ktm_seconds();
    status = work->finish(work, alone.jobs, alone.results, error);
    *seconds = ktm_seconds() - start;
  }
  close_feeder(&alone);
  return status;
}
