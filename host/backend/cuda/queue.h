/* The queue methods of ktm_backend_methods. */
#ifndef KTM_HOST_BACKEND_CUDA_QUEUE_H
#define KTM_HOST_BACKEND_CUDA_QUEUE_H

#include "host/backend/cuda/waiting_line.h"

/* The line and the monitor outlive the queue. */
ktm_status ktm_cuda_queue_alloc(ktm_waiting_line *line, const ktm_monitor *monitor,
                                ktm_queue **queue, ktm_error *error);
void ktm_cuda_queue_free(ktm_queue *queue);
ktm_status ktm_cuda_submit(ktm_queue *queue, const ktm_job *jobs, size_t count, ktm_error *error);
ktm_status ktm_cuda_collect(ktm_queue *queue, const ktm_job_result **results, ktm_error *error);
void ktm_cuda_cancel(ktm_queue *queue);

#endif
