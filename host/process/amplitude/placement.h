/* Gives the intermediate values of a team's tape their cells, in shared or in global memory. */
#ifndef KTM_HOST_PROCESS_AMPLITUDE_PLACEMENT_H
#define KTM_HOST_PROCESS_AMPLITUDE_PLACEMENT_H

#include "host/process/amplitude/waves.h"

/* Cells count from 0 in shared memory, and from KTM_GLOBAL_CELL in global memory. */
#define KTM_GLOBAL_CELL (UINT32_C(1) << 31)

typedef struct {
  uint32_t shared, global;
} ktm_cells_used;

/* Uses at most `room` shared cells. Inputs and outputs keep theirs. False if memory ran out. */
bool ktm_place_values(ktm_waves *waves, uint32_t room, ktm_cells_used *used);

#endif
