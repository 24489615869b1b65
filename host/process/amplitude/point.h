/* Takes in a point from a caller of the library. */
#ifndef KTM_HOST_PROCESS_AMPLITUDE_POINT_H
#define KTM_HOST_PROCESS_AMPLITUDE_POINT_H

#include "kernels/cpu/amplitude.h"
#include "ktmerge/status.h"

#include <stdbool.h>

typedef struct {
  int pairs;
  bool massive;
  int permutations;               /* of identical partons */
  uint8_t order[KTM_MAX_PARTONS]; /* the caller's parton for each slot of a chain */
} ktm_point_layout;

/* Refuses partons that a photon or a Z cannot decay to. */
ktm_status ktm_lay_out_point(const ktm_electroweak *ew, int partons, const int32_t *ids,
                             ktm_point_layout *layout, ktm_error *error);

/* Refuses momenta that are off shell, or not in their rest frame. The ids are valid. */
ktm_status ktm_check_point_momenta(const ktm_electroweak *ew, int partons, const int32_t *ids,
                                   const ktm_momentum *momenta, ktm_error *error);

#endif
