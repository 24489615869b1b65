/* What the errors of the schemes' constant factors do to the cross sections of a run. */
#ifndef KTM_HOST_WARMUP_FACTOR_ERRORS_H
#define KTM_HOST_WARMUP_FACTOR_ERRORS_H

#include "host/event/tally.h"
#include "host/merging/weighting.h"
#include "host/process/model.h"

/* Fills the errors of the warm-up's tally. `weighted`: the events' weights vary by design. */
void ktm_add_factor_errors(const ktm_weighting *weighting, const ktm_model *model, bool weighted,
                           ktm_tally *warm_up);

#endif
