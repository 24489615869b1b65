#include "host/backend/cuda/cuda.h"

#include "host/backend/cuda/device.h"
#include "host/backend/cuda/queue.h"

#include <stdlib.h>
#include <sys/param.h>

/* A thread showers one submission while the next runs. */
enum { DEPTH = 2 };
/* The events that all threads of a machine have in flight, and those of one submission. */
static const size_t machine_bytes = (size_t)2 << 30;
enum { FEWEST_EVENTS = 4096, MOST_EVENTS = 2 * KTM_FILLING_THREADS };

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
  (void)size;
  return ktm_cuda_queue_alloc(&backend->devices[index % backend->device_count].line, &base->monitor,
                              queue, error);
}

static ktm_status open_devices(cuda_backend *backend, const ktm_device_list *list,
                               ktm_device_users users, const ktm_model *model, ktm_error *error) {
  users.threads = howmany(users.threads, list->count);
  for (int d = 0; d < list->count; d++)
    KTM_TRY(ktm_device_open(&backend->devices[d], list->number[d], users, model, error));
  return KTM_OK;
}

static size_t filling(const ktm_launch_shape *shape) {
  return (size_t)KTM_FILLING_THREADS / shape->threads * shape->entries;
}

/* A submission should fill the device by itself. Where the host's memory does not allow that, there
 * are many threads, and an engine takes their submissions together. */
static void size_submissions(cuda_backend *backend, ktm_device_users users) {
  const ktm_device *device = &backend->devices[0];
  const size_t submissions = (size_t)users.processes * (size_t)users.threads * DEPTH;
  const size_t events = MIN(machine_bytes / submissions / sizeof(ktm_hard_event), MOST_EVENTS);
  backend->base.most_events = MAX(MIN(events, device->engine_size.entries), FEWEST_EVENTS);
  backend->base.span = backend->base.most_events / FEWEST_EVENTS;
  for (int c = 0; c < device->model->channel_count; c++) {
    backend->base.filling_refinements[c] = filling(&device->shapes[KTM_REFINE_STAGE][c]);
    backend->base.filling_amplitudes[c] = filling(&device->shapes[KTM_ACCEPT_STAGE][c]);
  }
}

ktm_status ktm_cuda_backend_open(const ktm_device_list *list, ktm_device_users users,
                                 const ktm_model *model, ktm_backend **opened, ktm_error *error) {
  static const ktm_backend_methods methods = {
      refresh,         backend_free,     queue_alloc,    ktm_cuda_queue_free,
      ktm_cuda_submit, ktm_cuda_collect, ktm_cuda_cancel};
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
  const ktm_status status = open_devices(backend, list, users, model, error);
  if (status != KTM_OK) {
    backend_free(&backend->base);
    return status;
  }
  size_submissions(backend, users);
  *opened = &backend->base;
  return KTM_OK;
}
