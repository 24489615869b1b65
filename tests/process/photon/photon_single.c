#define KTM_SINGLE 1
#define KTM_ISA_SUFFIX scalar
#include "tests/process/photon/steps.h"

#include "kernels/cpu/instance.h"
