/* The first member of every process's parameters. They are one flat allocation without pointers, so
 * they copy to a device as they are, with any tables that follow them. */
#ifndef KTM_KERNELS_PROCESS_PARAMETERS_H
#define KTM_KERNELS_PROCESS_PARAMETERS_H

#include "kernels/math/constant.h"

#include <stddef.h>

typedef struct {
  size_t bytes;
  ktm_constant merging_scale2;
  /* Acceptance is enhanced by (node^2 / Q1^2) to these powers. */
  ktm_constant hardest_power, softest_power;
  int scale_enhanced;
} ktm_process_parameters;

#endif
