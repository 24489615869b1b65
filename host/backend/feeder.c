#include "host/backend/feeder.h"

#include "host/base/error.h"

#include <stdlib.h>

ktm_status ktm_feeder_open(ktm_feeder *feeder, ktm_backend *backend, int index, ktm_queue_size size,
                           ktm_error *error) {
  *feeder = (ktm_feeder){.jobs = calloc(size.jobs, sizeof *feeder->jobs),
                         .submissions = 1,
                         .methods = backend->methods};
  if (!feeder->jobs) return ktm_out_of_memory(error);
  return feeder->methods->queue_alloc(backend, index, size, &feeder->queue, error);
}

void ktm_feeder_close(ktm_feeder *feeder) {
  if (feeder->queue) feeder->methods->queue_free(feeder->queue);
  free(feeder->jobs);
}

static void *feed(void *argument) {
  ktm_feeder *feeder = argument;
  for (int i = 0; i < feeder->submissions && feeder->status == KTM_OK; i++) {
    feeder->status =
        feeder->methods->submit(feeder->queue, feeder->jobs, feeder->count, &feeder->error);
    if (feeder->status == KTM_OK)
      feeder->status = feeder->methods->collect(feeder->queue, &feeder->results, &feeder->error);
  }
  return NULL;
}

ktm_status ktm_feed_together(ktm_feeder *feeders, int count, ktm_error *error) {
  ktm_feeder *const end = feeders + count;
  for (ktm_feeder *other = feeders + 1; other < end; other++)
    other->has_thread = pthread_create(&other->thread, NULL, feed, other) == 0;
  for (ktm_feeder *each = feeders; each < end; each++) {
    if (each->has_thread)
      pthread_join(each->thread, NULL);
    else
      feed(each);
  }
  for (const ktm_feeder *each = feeders; each < end; each++)
    if (each->status != KTM_OK) return ktm_fail(error, each->status, "%s", each->error.message);
  return KTM_OK;
}
