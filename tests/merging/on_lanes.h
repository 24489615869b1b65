/* The clustering and weight kernels on vector lanes, in each precision. */
#ifndef KTM_TESTS_MERGING_ON_LANES_H
#define KTM_TESTS_MERGING_ON_LANES_H

#include "kernels/weights/tables.h"
#include "tests/support/literal_nll.h"

enum { TEST_GROUP = 4 };

typedef struct {
  double smallest_kt2, weight;
  ktm_node nodes[KTM_MAX_NODES];
} kernel_result;

/* The states of a group have one multiplicity. */
typedef void group_kernel(const ktm_weight_tables *tables, double merging_scale,
                          const test_state states[TEST_GROUP], kernel_result results[TEST_GROUP]);
group_kernel on_double_lanes, on_single_lanes;

#ifdef ON_LANES
#include "kernels/event/event_state.h"
#include "kernels/weights/weights.h"

void ON_LANES(const ktm_weight_tables *tables, double merging_scale,
              const test_state states[TEST_GROUP], kernel_result results[TEST_GROUP]) {
  const int partons = states[0].partons;
  for (int first = 0; first < TEST_GROUP; first += KTM_LANES) {
    ktm_state state = {0};
    for (int lane = 0; lane < KTM_LANES; lane++)
      for (int i = 0; i < partons; i++) {
        ktm_momentum p = states[first + lane].momentum[i];
        state.id[i][lane] = (ktm_scalar)states[first + lane].id[i];
        state.energy[lane] += state.momentum[i].e[lane] = (ktm_scalar)p.e;
        state.momentum[i].p.x[lane] = (ktm_scalar)p.px;
        state.momentum[i].p.y[lane] = (ktm_scalar)p.py;
        state.momentum[i].p.z[lane] = (ktm_scalar)p.pz;
      }
    ktm_tree tree = {0};
    cluster(&state, partons, &tree);
    ktm_real smallest = smallest_kt2(&state, partons);
    ktm_real weight = scheme_weight(tables, &state, &tree, partons);
    for (int lane = 0; lane < KTM_LANES; lane++) {
      results[first + lane].smallest_kt2 = smallest[lane];
      results[first + lane].weight = weight[lane];
      store_nodes(&tree, partons - 2, lane, merging_scale, results[first + lane].nodes);
    }
  }
}
#endif

#endif
