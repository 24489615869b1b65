#include "host/merging/weighting.h"

#include "host/base/error.h"
#include "kernels/weights/weights.h"

#include <stdlib.h>

ktm_status ktm_fixed_coupling_tables(double alpha_s, ktm_weight_tables **tables, ktm_error *error) {
  ktm_constant_tables *made = calloc(1, sizeof *made);
  if (!made) return ktm_out_of_memory(error);
  made->header.bytes = sizeof *made;
  made->header.form = KTM_WEIGHT_CONSTANT;
  for (int partons = 2; partons <= KTM_MAX_PARTONS; partons++)
    made->by_partons[partons] = ktm_constant_of(pow(alpha_s, partons - 2));
  *tables = &made->header;
  return KTM_OK;
}
