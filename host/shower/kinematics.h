/* From the energies and angles of a finished cascade to momenta. */
#ifndef KTM_HOST_SHOWER_KINEMATICS_H
#define KTM_HOST_SHOWER_KINEMATICS_H

#include "host/shower/cascade.h"

/* Fills cascade->particles, and points each event's `partons` at its own. */
void ktm_reconstruct(const ktm_shower *shower, ktm_cascade *cascade, ktm_showered *out);

#endif
