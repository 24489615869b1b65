#define KTM_TEAMS 1
#include "kernels/process/ee/steps.h"

#include "kernels/cuda/accept.h"
