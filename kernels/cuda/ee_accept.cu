#include "kernels/process/ee/steps.h"

#include "kernels/cuda/accept.h"
