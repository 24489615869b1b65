/* Where jobs run: the CPU or CUDA devices, behind one table of functions. */
#ifndef KTM_HOST_BACKEND_BACKEND_H
#define KTM_HOST_BACKEND_BACKEND_H

#include "host/process/model.h"
#include "kernels/event/hard_event.h"
#include "kernels/pipeline/job.h"

/* Both arrays are in the order of the candidates. */
typedef struct {
  ktm_job_sums sums;
  const ktm_survivor *survivors; /* sums.survivors of them, for a screen-only job */
  const ktm_hard_event *events;  /* sums.accepted of them, for any other */
} ktm_job_result;

typedef struct ktm_backend ktm_backend;
/* Holds one submission at a time. One thread uses it at a time, not always the same one. */
typedef struct ktm_queue ktm_queue;

/* What a queue's submissions are expected to stay within. Larger ones work too, but may allocate.
 */
typedef struct {
  size_t jobs, events;
} ktm_queue_size;

typedef struct {
  /* The model's channels have changed. No queue is busy. */
  ktm_status (*refresh)(ktm_backend *backend, ktm_error *error);
  void (*free)(ktm_backend *backend);
  /* Thread-safe. Queues with equal `index` share a device. */
  ktm_status (*queue_alloc)(ktm_backend *backend, int index, ktm_queue_size size, ktm_queue **queue,
                            ktm_error *error);
  /* May be called on a busy queue, and then does not wait for all of its jobs. */
  void (*queue_free)(ktm_queue *queue);
  /* Starts the jobs, which the caller keeps unchanged until it has collected them. */
  ktm_status (*submit)(ktm_queue *queue, const ktm_job *jobs, size_t count, ktm_error *error);
  /* Waits, and gives one result for each job. They stay valid until the next submission. */
  ktm_status (*collect)(ktm_queue *queue, const ktm_job_result **results, ktm_error *error);
  /* Thread-safe. From now on `collect` gives KTM_STOPPED without waiting for the jobs. NULL where
   * a submission is short anyway. */
  void (*cancel)(ktm_queue *queue);
} ktm_backend_methods;

/* The first member of each kind of back end. */
struct ktm_backend {
  const ktm_backend_methods *methods;
  const char *name;
  size_t span; /* times the work that suits a CPU thread, for one submission of the warm-up */
  int depth;   /* submissions that a worker should keep going: 1 or 2 */
  /* A submission should hold so many refinements and exact amplitudes of a multiplicity, as far as
   * they stay within so many events. All are 0 on the CPU. */
  size_t filling_refinements[KTM_MAX_CHANNELS], filling_amplitudes[KTM_MAX_CHANNELS], most_events;
  ktm_monitor monitor; /* a `collect` that may take long asks it whether to stop */
};

/* The back end that the settings ask for; `auto` begins on the CPU (choice.h). The model outlives
 * it. */
ktm_status ktm_backend_open(const ktm_sampling_settings *settings, const ktm_model *model,
                            const ktm_monitor *monitor, ktm_backend **backend, ktm_error *error);

void ktm_backend_free(ktm_backend *backend);

ktm_status ktm_cpu_backend_open(const ktm_model *model, ktm_backend **backend, ktm_error *error);

#endif
