/* Which instruction sets this processor has. */
#ifndef KTM_HOST_BASE_ISA_H
#define KTM_HOST_BASE_ISA_H

#include "kernels/cpu/isa.h"

#include <stdbool.h>

bool ktm_isa_available(ktm_isa isa);
/* The widest available one for KTM_ISA_AUTO; otherwise `wanted`. */
ktm_isa ktm_isa_resolve(ktm_isa wanted);
const char *ktm_isa_name(ktm_isa isa);

#endif
