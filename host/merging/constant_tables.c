#include "host/merging/weighting.h"

#include "host/base/error.h"
#include "kernels/weights/weights.h"

#include <stdlib.h>

ktm_status ktm_fixed_coupling_tables(double alpha_s, int born_partons, ktm_weight_tables **tables,
                                     ktm_error *error) {
  KTM_ASSERT(alpha_s > 0 && born_partons >= 0);
  ktm_constant_tables *made = calloc(1, sizeof *made);
  if (!made) return ktm_out_of_memory(error);
  made->header.bytes = sizeof *made;
  made->header.form = KTM_WEIGHT_CONSTANT;
  for (int partons = born_partons; partons <= KTM_MAX_PARTONS; partons++)
    made->by_partons[partons] = ktm_constant_of(pow(alpha_s, partons - born_partons));
  *tables = &made->header;
  return KTM_OK;
}
