/* The lane type that all kernel code is written over.
 *
 * Under nvcc, and with KTM_LANES == 1, a lane is one number. Otherwise it is a vector of
 * KTM_LANES numbers. KTM_SINGLE selects single precision, with twice the lanes.
 *
 * Kernel code is the common subset of C11 and C++. It branches on data only through lane_select
 * and lane_any, and wraps every fractional literal in KTM_C. */
#ifndef KTM_KERNELS_MATH_LANES_H
#define KTM_KERNELS_MATH_LANES_H

#include "kernels/math/constant.h"
#include "kernels/math/precondition.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#ifndef KTM_SINGLE
#define KTM_SINGLE 0
#endif

#if KTM_SINGLE
typedef float ktm_scalar;
typedef uint32_t ktm_scalar_bits;
#define KTM_SCALAR_BYTES 4
#define KTM_LIBM(name) name##f
#define KTM_VALUE(constant) ((constant).rounded)
#else
typedef double ktm_scalar;
typedef uint64_t ktm_scalar_bits;
#define KTM_SCALAR_BYTES 8
#define KTM_LIBM(name) name
#define KTM_VALUE(constant) ((constant).value)
#endif

#define KTM_C(literal) ((ktm_scalar)(literal))

#ifdef __CUDACC__
#define KTM_KERNEL static __device__ __forceinline__
#define KTM_UNROLL _Pragma("unroll")
#else
#define KTM_KERNEL static inline __attribute__((always_inline))
#define KTM_UNROLL _Pragma("GCC unroll 16")
#endif

#ifdef KTM_VECTOR_BYTES
#define KTM_LANES (KTM_VECTOR_BYTES / KTM_SCALAR_BYTES)
#include "kernels/math/lanes/vector.h"
#include "kernels/math/lanes/vector_math.h"
#else
#define KTM_LANES 1
#include "kernels/math/lanes/scalar.h"
#endif

KTM_KERNEL ktm_real square(ktm_real x) {
  return x * x;
}

KTM_KERNEL ktm_real lane_constant(ktm_constant constant) {
  return lane_of(KTM_VALUE(constant));
}

KTM_KERNEL ktm_real lane_clamp(ktm_real x, ktm_real low, ktm_real high) {
  return lane_min(lane_max(x, low), high);
}

/* x where the mask holds, zero elsewhere, even if x is not finite there. */
KTM_KERNEL ktm_real lane_keep(ktm_mask mask, ktm_real x) {
  return lane_select(mask, x, lane_of(0));
}

KTM_KERNEL ktm_mask lane_true(void) {
  return lane_of(0) < lane_of(1);
}

KTM_KERNEL ktm_real lane_abs(ktm_real x) {
  return lane_max(x, -x);
}

#endif
