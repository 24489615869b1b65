/* The exact thrust and major axes. */
#ifndef KTM_HOST_ANALYSIS_THRUST_H
#define KTM_HOST_ANALYSIS_THRUST_H

#include "host/analysis/momentum.h"
#include "ktmerge/status.h"

/* sum(p p^T / |p|) / sum(|p|), whose trace is 1. */
typedef struct {
  ktm_vec3 x, y, z;
  double scalar_sum; /* sum(|p|) */
} ktm_momentum_tensor;

/* All zero when no particle moves. */
ktm_momentum_tensor ktm_momentum_tensor_of(const ktm_momentum *momenta, size_t count);

/* Thrust, major and minor axis. The tensor is that of these momenta, and is not zero. */
ktm_status ktm_thrust_axes(const ktm_momentum *momenta, size_t count,
                           const ktm_momentum_tensor *tensor, ktm_vec3 axes[3], ktm_error *error);

#endif
