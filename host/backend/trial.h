/* Times a piece of the work that lies ahead on a back end. Its results are thrown away. */
#ifndef KTM_HOST_BACKEND_TRIAL_H
#define KTM_HOST_BACKEND_TRIAL_H

#include "host/backend/backend.h"

/* Work that consists of like parts. */
typedef struct ktm_workload ktm_workload;
struct ktm_workload {
  const ktm_model *model;
  double parts;        /* for this machine; infinite if there is no end in sight */
  double part_seconds; /* of the kernels on one core, by the model's rough costs */
  ktm_queue_size part_size;
  int threads;   /* of this process */
  int processes; /* like this one, which share the machine */
  void *context;
  void (*plan)(const ktm_workload *work, uint64_t part, ktm_job *jobs);
  /* The most parts that the real work would put into one submission. */
  size_t (*span)(const ktm_workload *work, const ktm_backend *backend);
  /* What the host does with a part's results; may be NULL. */
  ktm_status (*finish)(const ktm_workload *work, const ktm_job *jobs, const ktm_job_result *results,
                       ktm_error *error);
};

typedef struct {
  int threads;
  size_t parts;    /* in each submission */
  int submissions; /* of each thread, one after the other */
} ktm_trial_shape;

/* The wall-clock seconds of the kernels. Allocations do not count. */
ktm_status ktm_time_kernels(const ktm_workload *work, ktm_backend *backend, ktm_trial_shape shape,
                            double *seconds, ktm_error *error);

/* The seconds that one thread takes to finish a part. */
ktm_status ktm_time_host(const ktm_workload *work, ktm_backend *backend, double *seconds,
                         ktm_error *error);

#endif
