/* The CUDA back end, as the rest of the library sees it. A build without CUDA has absent.c. */
#ifndef KTM_HOST_BACKEND_CUDA_CUDA_H
#define KTM_HOST_BACKEND_CUDA_CUDA_H

#include "host/backend/backend.h"
#include "ktmerge/machine.h"

typedef struct {
  int count;
  int number[KTM_MAX_DEVICES];
} ktm_device_list;

/* Who uses a device. */
typedef struct {
  int threads;   /* of this process */
  int processes; /* that may use it at once, this one included */
} ktm_device_users;

/* Queue i runs on device i modulo their count. A failure's message is just its cause. */
ktm_status ktm_cuda_backend_open(const ktm_device_list *devices, ktm_device_users users,
                                 const ktm_model *model, ktm_backend **backend, ktm_error *error);

/* Why this build can use no device, or NULL. It does not start the driver. */
const char *ktm_cuda_absence(void);

/* Fills in the members that concern CUDA. */
void ktm_cuda_describe(ktm_machine *machine);

#endif
