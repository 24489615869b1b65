/* The last step of the warm-up when jet cuts or a user's scheme drop events on the host. */
#ifndef KTM_HOST_RUN_SELECTION_H
#define KTM_HOST_RUN_SELECTION_H

#include "host/run/generator.h"

/* Makes trial events. Gives the tally of the cross section that is kept, and the share of the
 * events. A selection that nothing passes is bad input. */
ktm_status ktm_measure_selection(const ktm_generator *generator, ktm_tally *tally, double *share,
                                 ktm_error *error);

#endif
