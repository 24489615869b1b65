/* The weight kernel on events of any multiplicities, for the host. */
#ifndef KTM_KERNELS_CPU_WEIGHTS_H
#define KTM_KERNELS_CPU_WEIGHTS_H

#include "kernels/cpu/isa.h"
#include "kernels/event/hard_event.h"
#include "kernels/weights/tables.h"

typedef struct {
  int count;
  ktm_weight_tables *tables[KTM_MAX_WEIGHTS];
} ktm_weight_table_list;

/* Fills weights[event * list->count + i]. */
typedef void ktm_weigh_events_function(const ktm_weight_table_list *list,
                                       const ktm_hard_event *const *events, size_t count,
                                       double *weights);

KTM_DECLARE_FOR_EACH_ISA(ktm_weigh_events_function, ktm_weigh_events);

#endif
