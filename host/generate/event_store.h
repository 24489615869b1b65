/* The finished events of a batch, in the laboratory frame. Zero-initialise it. */
#ifndef KTM_HOST_GENERATE_EVENT_STORE_H
#define KTM_HOST_GENERATE_EVENT_STORE_H

#include "host/base/buffer.h"
#include "host/process/process.h"
#include "host/shower/shower.h"

typedef struct {
  size_t count;
  ktm_buffer events, particles, nodes, weights, hadron_items;
} ktm_event_store;

/* Adds an event, with the photons that its beams radiated. Returns its weights, for the caller to
 * fill, or NULL for lack of memory. */
double *ktm_store_add(ktm_event_store *store, const ktm_process *process,
                      const ktm_hard_event *hard, const ktm_showered *showered, int weight_count,
                      uint32_t hadron_item);

/* Numbers the events, and returns them. They are valid until the store changes. */
const ktm_event *ktm_store_seal(ktm_event_store *store, uint64_t first_number, double alpha_s);

void ktm_store_clear(ktm_event_store *store);
void ktm_store_free(ktm_event_store *store);

#endif
