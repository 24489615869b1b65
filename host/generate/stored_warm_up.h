/* A generator's warm-up with the setting `warm-up`: each phase is taken from that file if it is
 * there, and otherwise made and added. Either way the generator ends up the same, bit for bit. */
#ifndef KTM_HOST_GENERATE_STORED_WARM_UP_H
#define KTM_HOST_GENERATE_STORED_WARM_UP_H

#include "host/generate/lower_multiplicities.h"

/* A phase may change only what stored_warm_up.c lists for it, and that must hold no pointer. */
typedef ktm_status ktm_warm_up_phase(ktm_generator *generator, ktm_error *error);

/* It also measures `lower`, since a later run may need it for its warnings. */
ktm_status ktm_warm_up_with_file(ktm_generator *generator, ktm_warm_up_phase *learn,
                                 ktm_warm_up_phase *measure, ktm_lower_multiplicities *lower,
                                 ktm_error *error);

#endif
