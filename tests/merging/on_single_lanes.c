#define KTM_VECTOR_BYTES 16
#define KTM_SINGLE 1
#define ON_LANES on_single_lanes
#include "tests/merging/on_lanes.h"
