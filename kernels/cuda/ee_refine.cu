#include "kernels/process/ee/steps.h"

#include "kernels/cuda/refine.h"
