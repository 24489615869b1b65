/* The queue methods of ktm_backend_methods, on one device. */
#ifndef KTM_HOST_BACKEND_CUDA_QUEUE_H
#define KTM_HOST_BACKEND_CUDA_QUEUE_H

#include "host/backend/backend.h"
#include "host/backend/cuda/device.h"

ktm_status ktm_cuda_queue_alloc(ktm_device *device, ktm_queue_size size, ktm_queue **queue,
                                ktm_error *error);
void ktm_cuda_queue_free(ktm_queue *queue);
ktm_status ktm_cuda_submit(ktm_queue *queue, const ktm_job *jobs, size_t count, ktm_error *error);
ktm_status ktm_cuda_collect(ktm_queue *queue, const ktm_job_result **results, ktm_error *error);

#endif
