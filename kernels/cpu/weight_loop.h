/* The weights of finished events. */
#ifndef KTM_KERNELS_CPU_WEIGHT_LOOP_H
#define KTM_KERNELS_CPU_WEIGHT_LOOP_H

#include "kernels/cpu/loops.h"
#include "kernels/event/event_state.h"
#include "kernels/process/steps.h"

/* Events of one multiplicity that wait for full lanes. */
typedef struct {
  int count;
  size_t index[KTM_LANES];
} queue;

static void empty_queue(queue *q, const ktm_process_parameters *parameters,
                        const ktm_weight_table_list *list, const ktm_hard_event *const *events,
                        double *weights) {
  const int partons = events[q->index[0]]->partons;
  ktm_state state = {0};
  ktm_tree tree;
  for (int lane = 0; lane < KTM_LANES; lane++)
    load_event(events[q->index[lane < q->count ? lane : 0]], lane, &state);
  process_cluster(parameters, &state, partons, &tree);
  for (int i = 0; i < list->count; i++) {
    ktm_real weight = process_scheme_weight(parameters, list->tables[i], &state, &tree, partons);
    for (int lane = 0; lane < q->count; lane++)
      weights[q->index[lane] * list->count + i] = KTM_LANE(weight, lane);
  }
  q->count = 0;
}

static void weight_loop(const ktm_process_parameters *parameters, const ktm_weight_table_list *list,
                        const ktm_hard_event *const *events, size_t count, double *weights) {
  queue queues[KTM_MAX_PARTONS + 1] = {{0}};
  for (size_t k = 0; k < count; k++) {
    queue *q = &queues[events[k]->partons];
    q->index[q->count++] = k;
    if (q->count == KTM_LANES) empty_queue(q, parameters, list, events, weights);
  }
  for (int partons = 0; partons <= KTM_MAX_PARTONS; partons++)
    if (queues[partons].count) empty_queue(&queues[partons], parameters, list, events, weights);
}

#endif
