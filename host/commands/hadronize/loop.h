/* The calling thread reads blocks of events, and appends them in their order. Other threads make
 * their hadrons and their bytes meanwhile. The result does not depend on how many those are. */
#ifndef KTM_HOST_COMMANDS_HADRONIZE_LOOP_H
#define KTM_HOST_COMMANDS_HADRONIZE_LOOP_H

#include "host/commands/hadronize/events.h"
#include "host/commands/hadronize/outputs.h"

/* After KTM_STOPPED the outputs hold whole blocks. */
ktm_status ktm_hadronize_blocks(const ktm_hadron_recipe *recipe, ktm_parton_source *source,
                                ktm_hadron_outputs *outputs, int threads, ktm_error *error);

#endif
