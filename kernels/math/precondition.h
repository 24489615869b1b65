/* KTM_ASSERT states what a function assumes of its caller, in host and kernel code. It is for our
 * own mistakes: what a user can get wrong needs a ktm_error. Without the CMake option
 * KTM_ASSERTIONS the condition is compiled, but never evaluated. */
#ifndef KTM_KERNELS_MATH_PRECONDITION_H
#define KTM_KERNELS_MATH_PRECONDITION_H

#ifdef KTM_ASSERTIONS
#undef NDEBUG
#include <assert.h>
#define KTM_ASSERT(condition) assert(condition)
#else
#define KTM_ASSERT(condition) ((void)sizeof(!(condition)))
#endif

#endif
