/* The Born cross section of e+e- -> q qbar, from the formula of the kernels. */
#ifndef KTM_HOST_PROCESS_EE_BORN_H
#define KTM_HOST_PROCESS_EE_BORN_H

#include "host/process/process.h"
#include "kernels/process/electroweak.h"

/* For one massless flavour at the squared energy s. */
double ktm_ee_born_pb(const ktm_electroweak *ew, double s, int flavour);
/* The same, up to a factor that depends on s alone. */
double ktm_ee_born_strength(const ktm_electroweak *ew, double s, int flavour);

ktm_born_term ktm_ee_born_term(const ktm_process_settings *settings);

/* The wanted flavours, in proportion to their massless Born rates. */
ktm_quark_pair_source ktm_ee_quark_pair_source(const ktm_process_settings *settings);

#endif
