#define KTM_SINGLE 1
#include "kernels/process/ee/steps.h"

#include "kernels/cpu/instance.h"
