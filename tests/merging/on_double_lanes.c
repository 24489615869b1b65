#define KTM_VECTOR_BYTES 16
#define ON_LANES on_double_lanes
#include "tests/merging/on_lanes.h"
