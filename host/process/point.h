/* Points from a caller of the library. */
#ifndef KTM_HOST_PROCESS_POINT_H
#define KTM_HOST_PROCESS_POINT_H

#include "host/base/error.h"
#include "kernels/event/hard_event.h"
#include "kernels/process/parameters.h"
#include "ktmerge/settings.h"

typedef struct {
  int pairs;
  bool massive;
  int permutations;               /* of identical partons */
  uint8_t order[KTM_MAX_PARTONS]; /* the caller's parton for each slot of a chain */
} ktm_point_layout;

/* What a process does with them. Their number of partons is in range. */
typedef struct {
  /* Refuses ids that the process cannot have. */
  ktm_status (*lay_out)(const ktm_process_parameters *parameters, int partons, const int32_t *ids,
                        ktm_point_layout *layout, ktm_error *error);
  /* Refuses momenta that are off shell, or in another frame. The ids are valid. */
  ktm_status (*check_momenta)(const ktm_process_parameters *parameters, int partons,
                              const int32_t *ids, const ktm_momentum *momenta, ktm_error *error);
  /* Checks both, and makes an event with its energy and nodes. */
  ktm_status (*cluster)(const ktm_settings *resolved, const ktm_process_parameters *parameters,
                        int partons, const int32_t *ids, const ktm_momentum *momenta,
                        ktm_hard_event *event, bool *passes_cut, ktm_error *error);
} ktm_point_methods;

static inline ktm_status ktm_check_point_partons(int partons, int fewest, int most,
                                                 ktm_error *error) {
  if (partons >= fewest && partons <= most) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT, "a point has %d to %d partons%s, not %d", fewest, most,
                  most < KTM_MAX_PARTONS ? " (max-partons)" : "", partons);
}

static inline ktm_status ktm_refuse_point(size_t index, const char *cause, ktm_error *error) {
  return ktm_fail(error, KTM_BAD_INPUT, "point at index %zu: %s", index, cause);
}

#endif
