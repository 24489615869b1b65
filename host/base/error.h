/* Reporting errors and notes to the library's caller. */
#ifndef KTM_HOST_BASE_ERROR_H
#define KTM_HOST_BASE_ERROR_H

#include "kernels/math/precondition.h"
#include "ktmerge/status.h"

#include <stdbool.h>

void ktm_record_error(ktm_error *error, ktm_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Records a message and yields the status. A macro, so that analysers see the value. */
#define ktm_fail(error, status, ...) (ktm_record_error(error, status, __VA_ARGS__), (status))
#define ktm_out_of_memory(error) ktm_fail(error, KTM_FAILED, "out of memory")

/* Returns from the calling function unless the call gives KTM_OK. */
#define KTM_TRY(call)                                                                              \
  do {                                                                                             \
    ktm_status tried = (call);                                                                     \
    if (tried != KTM_OK) return tried;                                                             \
  } while (0)

void ktm_note(const ktm_monitor *monitor, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* A note that a result may be wrong. Say how far off it is, and what to do. */
void ktm_warn(const ktm_monitor *monitor, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* For work on the side, which can be stopped but says nothing. */
ktm_monitor ktm_without_notes(const ktm_monitor *monitor);

bool ktm_should_stop(const ktm_monitor *monitor);

#endif
