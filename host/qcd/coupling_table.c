#include "host/qcd/coupling_table.h"

void ktm_tabulate_coupling(const ktm_branching_coupling *coupling, double lowest, double highest,
                           ktm_coupling_table *table) {
  KTM_ASSERT(lowest > 0 && coupling->scale_factor > 0);
  double step = log(fmax(highest / lowest, 2)) / (KTM_COUPLING_POINTS - 1);
  table->inverse_lowest = ktm_constant_of(1 / lowest);
  table->inverse_step = ktm_constant_of(1 / step);
  for (int i = 0; i < KTM_COUPLING_POINTS; i++) {
    double q = coupling->scale_factor * lowest * exp(i * step);
    double alpha_s = (coupling->cmw ? ktm_alpha_s_cmw : ktm_alpha_s)(&coupling->running, q);
    table->value[i] = ktm_constant_of(fmin(alpha_s, 1));
  }
}
