/* A callback of the library's caller. The kernels sample as for ckkw. */
#include "host/merging/schemes/scheme.h"

#include <math.h>

static double call_user(const ktm_scheme_request *request, const ktm_hard_event *event,
                        double weight) {
  const double merging_scale = request->settings->sampling.merging_scale;
  const int nodes = event->partons - ktm_process_of(&request->settings->process)->born_partons;
  int32_t ids[KTM_MAX_PARTONS];
  double alpha_s[KTM_MAX_NODES];
  for (int i = 0; i < event->partons; i++)
    ids[i] = (int32_t)event->id[i];
  for (int i = 0; i < nodes; i++) {
    double q = fmax(request->node_factor * event->node[i].scale, merging_scale);
    alpha_s[i] = ktm_nll_coupling(&request->nll, q);
    weight /= alpha_s[i];
  }
  const ktm_clustered_state state = {.partons = event->partons,
                                     .ids = ids,
                                     .momenta = event->momentum,
                                     .nodes = event->node,
                                     .alpha_s = alpha_s,
                                     .sudakov = weight,
                                     .energy = event->energy,
                                     .merging_scale = merging_scale};
  return request->user->function(request->user->context, &state);
}

const ktm_scheme ktm_scheme_user = {.tables = ktm_ckkw_tables, .host_weight = call_user};
