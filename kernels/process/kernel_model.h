/* The parts of the model that one channel's candidates read, in host or in device memory. */
#ifndef KTM_KERNELS_PROCESS_KERNEL_MODEL_H
#define KTM_KERNELS_PROCESS_KERNEL_MODEL_H

#include "kernels/process/parameters.h"
#include "kernels/sampler/channel.h"
#include "kernels/weights/tables.h"

typedef struct {
  const ktm_process_parameters *parameters;
  const ktm_channel *channel;
  const ktm_weight_tables *tables;
} ktm_kernel_model;

#endif
