/* A queue holds nothing on the device and pins nothing. Its memory grows with its results. */
#include "host/backend/cuda/queue.h"

#include "host/base/error.h"

#include <stdlib.h>

static const double poll_seconds = 0.02;

typedef struct {
  ktm_waiting_line *line;
  const ktm_monitor *monitor;
  atomic_bool cancelled;
  ktm_submission submission;
} cuda_queue;

ktm_status ktm_cuda_queue_alloc(ktm_waiting_line *line, const ktm_monitor *monitor,
                                ktm_queue **handle, ktm_error *error) {
  cuda_queue *queue = calloc(1, sizeof *queue);
  if (!queue) return ktm_out_of_memory(error);
  queue->line = line;
  queue->monitor = monitor;
  *handle = (ktm_queue *)queue;
  return KTM_OK;
}

void ktm_cuda_queue_free(ktm_queue *handle) {
  cuda_queue *queue = (cuda_queue *)handle;
  if (!queue) return;
  ktm_line_withdraw(queue->line, &queue->submission);
  ktm_buffer_free(&queue->submission.jobs);
  ktm_buffer_free(&queue->submission.results);
  ktm_buffer_free(&queue->submission.records);
  free(queue);
}

ktm_status ktm_cuda_submit(ktm_queue *handle, const ktm_job *jobs, size_t count, ktm_error *error) {
  cuda_queue *queue = (cuda_queue *)handle;
  ktm_submission *submission = &queue->submission;
  ktm_line_withdraw(queue->line, submission);
  if (atomic_load(&queue->cancelled)) return ktm_fail(error, KTM_STOPPED, "stopped");
  submission->count = count;
  submission->jobs.size = submission->records.size = 0;
  ktm_buffer_append(&submission->jobs, jobs, count * sizeof *jobs);
  if (submission->jobs.failed || !ktm_buffer_reserve(&submission->records, 0) ||
      !ktm_buffer_reserve(&submission->results, count * sizeof(ktm_job_result)))
    return ktm_out_of_memory(error);
  ktm_line_join(queue->line, submission);
  return KTM_OK;
}

ktm_status ktm_cuda_collect(ktm_queue *handle, const ktm_job_result **results, ktm_error *error) {
  cuda_queue *queue = (cuda_queue *)handle;
  ktm_submission *submission = &queue->submission;
  while (!ktm_line_await(queue->line, submission, poll_seconds))
    if (atomic_load(&queue->cancelled) || ktm_should_stop(queue->monitor)) {
      ktm_line_withdraw(queue->line, submission);
      return ktm_fail(error, KTM_STOPPED, "stopped");
    }
  if (submission->outcome.status != KTM_OK)
    return ktm_fail(error, submission->outcome.status, "%s", submission->outcome.message);
  *results = (const ktm_job_result *)submission->results.data;
  return KTM_OK;
}

void ktm_cuda_cancel(ktm_queue *handle) {
  cuda_queue *queue = (cuda_queue *)handle;
  atomic_store(&queue->cancelled, true);
  atomic_store(&queue->submission.withdrawn, true);
}
