/* The final partons of a cascade whose momenta are known. */
#ifndef KTM_HOST_SHOWER_PARTICLES_H
#define KTM_HOST_SHOWER_PARTICLES_H

#include "host/shower/cascade.h"

void ktm_make_particles_of(const ktm_shower *shower, const ktm_cascade *cascade, size_t event);
void ktm_make_all_particles(const ktm_shower *shower, const ktm_cascade *cascade);

#endif
