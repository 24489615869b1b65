#include "kernels/process/ee/steps.h"

#include "kernels/cpu/instance.h"
