#include "host/backend/cuda/cuda.h"

#include "host/backend/cuda/queue.h"

#include <stdlib.h>
#include <sys/param.h>

/* A thread showers one submission while the next runs. */
enum { DEPTH = 2, LONGEST_SPAN = 16 };
/* Of the output of the largest batch, with its margin; and of all queues together. */
static const size_t batch_bytes = 5000 * sizeof(ktm_hard_event);
static const size_t most_pinned_bytes = (size_t)2 << 30;

typedef struct {
  ktm_backend base;
  int device_count;
  ktm_device devices[];
} cuda_backend;

static ktm_status refresh(ktm_backend *base, ktm_error *error) {
  const cuda_backend *backend = (cuda_backend *)base;
  for (int d = 0; d < backend->device_count; d++)
    KTM_TRY(ktm_device_copy_channels(&backend->devices[d], error));
  return KTM_OK;
}

static void backend_free(ktm_backend *base) {
  cuda_backend *backend = (cuda_backend *)base;
  for (int d = 0; d < backend->device_count; d++)
    ktm_device_close(&backend->devices[d]);
  free(backend);
}

static ktm_status queue_alloc(ktm_backend *base, int index, ktm_queue_size size, ktm_queue **queue,
                              ktm_error *error) {
  cuda_backend *backend = (cuda_backend *)base;
  return ktm_cuda_queue_alloc(&backend->devices[index % backend->device_count], size, queue, error);
}

/* Queues get a quarter of each device's free memory. */
static ktm_status open_devices(cuda_backend *backend, const ktm_device_list *list, int threads,
                               const ktm_model *model, ktm_error *error) {
  const int threads_each = howmany(threads, list->count);
  size_t thread_bytes = most_pinned_bytes / (size_t)threads;
  for (int d = 0; d < list->count; d++) {
    KTM_TRY(ktm_device_open(&backend->devices[d], list->number[d], threads_each, model, error));
    thread_bytes = MIN(thread_bytes, backend->devices[d].info.free_bytes / 4 / threads_each);
  }
  backend->base.span = MAX(MIN(thread_bytes / (DEPTH * batch_bytes), LONGEST_SPAN), 1);
  return KTM_OK;
}

ktm_status ktm_cuda_backend_open(const ktm_device_list *list, int threads, const ktm_model *model,
                                 ktm_backend **opened, ktm_error *error) {
  static const ktm_backend_methods methods = {
      refresh, backend_free, queue_alloc, ktm_cuda_queue_free, ktm_cuda_submit, ktm_cuda_collect};
  int visible;
  KTM_TRY(ktm_cuda_count_devices(&visible, error));
  for (int d = 0; d < list->count; d++)
    if (list->number[d] >= visible)
      return ktm_fail(error, KTM_FAILED, "no device %d: the last visible GPU is number %d",
                      list->number[d], visible - 1);
  cuda_backend *backend = calloc(1, sizeof *backend + (size_t)list->count * sizeof(ktm_device));
  if (!backend) return ktm_out_of_memory(error);
  backend->base = (ktm_backend){.methods = &methods, .name = "cuda", .depth = DEPTH};
  backend->device_count = list->count;
  const ktm_status status = open_devices(backend, list, threads, model, error);
  if (status != KTM_OK) {
    backend_free(&backend->base);
    return status;
  }
  *opened = &backend->base;
  return KTM_OK;
}
