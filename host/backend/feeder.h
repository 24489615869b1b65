/* Feeds a back end from several threads at once, each with a queue and jobs of its own. */
#ifndef KTM_HOST_BACKEND_FEEDER_H
#define KTM_HOST_BACKEND_FEEDER_H

#include "host/backend/backend.h"

#include <pthread.h>

typedef struct {
  /* The caller fills in so many jobs. They are submitted so many times, one after the other. */
  ktm_job *jobs;
  size_t count;
  int submissions;
  const ktm_job_result *results; /* of the last time */

  const ktm_backend_methods *methods;
  ktm_queue *queue;
  ktm_status status;
  ktm_error error;
  pthread_t thread;
  bool has_thread;
} ktm_feeder;

/* With room for size.jobs, for one submission. Close it after a failure too. */
ktm_status ktm_feeder_open(ktm_feeder *feeder, ktm_backend *backend, int index, ktm_queue_size size,
                           ktm_error *error);
/* It may still be all zero. */
void ktm_feeder_close(ktm_feeder *feeder);

/* The first runs on the calling thread. It waits for all, and gives the first failure. */
ktm_status ktm_feed_together(ktm_feeder *feeders, int count, ktm_error *error);

#endif
