/* Compares a back end with the CPU. */
#ifndef KTM_HOST_BACKEND_CHECK_H
#define KTM_HOST_BACKEND_CHECK_H

#include "host/backend/backend.h"

/* Bit c stands for channel c. */
typedef uint32_t ktm_channel_set;
#define KTM_ALL_CHANNELS UINT32_MAX
_Static_assert(KTM_MAX_CHANNELS <= 32, "a set holds every channel");

/* Runs a few jobs of each channel on queue `index` and on the CPU, with about `seconds` of CPU work
 * for the amplitudes of each. A difference is a failure whose message begins with `name`. */
typedef struct {
  ktm_backend *backend;
  int index;
  const char *name;
  bool single; /* also check the single-precision screen */
  /* Known to have phase space. It draws until it has compared amplitudes in these, or fails. */
  ktm_channel_set open_channels;
  double seconds;
} ktm_check;

ktm_status ktm_check_backend(const ktm_check *check, const ktm_model *model, ktm_error *error);

/* What differs by more than rounding, in words; or NULL. */
const char *ktm_result_difference(int born_partons, const ktm_job *job, const ktm_job_result *a,
                                  const ktm_job_result *b);

#endif
