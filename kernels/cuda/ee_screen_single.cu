#define KTM_SINGLE 1
#include "kernels/process/ee/steps.h"

#include "kernels/cuda/screen.h"
