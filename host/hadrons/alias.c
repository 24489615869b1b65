#include "host/hadrons/alias.h"

#include <gsl/gsl_randist.h>
#include <math.h>

bool ktm_tabulate_aliases(const double *weights, size_t count, ktm_alias_column *columns) {
  gsl_ran_discrete_t *table = gsl_ran_discrete_preproc(count, weights);
  if (!table) return false;
  for (size_t i = 0; i < count; i++) {
    /* GSL adds the column to its cut-off, and divides by their number. */
    const double own = weights[i] > 0 ? table->F[i] * (double)count - (double)i : 0;
    columns[i] = (ktm_alias_column){(uint32_t)fmin(UINT32_MAX, fmax(0, own * 0x1p32)),
                                    (uint32_t)table->A[i]};
  }
  gsl_ran_discrete_free(table);
  return true;
}
