/* Where the random numbers of a sub-batch are. */
#ifndef KTM_HOST_GENERATE_SUB_BATCH_ADDRESS_H
#define KTM_HOST_GENERATE_SUB_BATCH_ADDRESS_H

#include "host/generate/event_store.h"
#include "host/generate/generator.h"

typedef struct {
  uint64_t batch;
  unsigned index;
  unsigned series; /* of random numbers: host/event/provenance.h */
} ktm_sub_batch;

/* The items of a sub-batch's plan stream. */
enum { KTM_ITEM_COUNTS, KTM_ITEM_ORDER };

/* A sub-batch numbers its showers in this many bits. */
enum { KTM_PLACE_BITS = 32 - KTM_SUB_BATCH_BITS };

ktm_stream ktm_sub_batch_stream(const ktm_generator *generator, ktm_purpose purpose,
                                ktm_sub_batch sub_batch, int channel);

/* An event's hadrons have the stream of its batch. Their item is its sub-batch, and below that its
 * place there, so that cuts on hadrons see the hadrons that are later written. */
static inline uint32_t ktm_hadron_item(ktm_sub_batch sub_batch, size_t place) {
  KTM_ASSERT(place >> KTM_PLACE_BITS == 0);
  return sub_batch.index << KTM_PLACE_BITS | (uint32_t)place;
}

/* Numbers the store's events, as those of the sub-batch's batch. It sets no candidates. */
ktm_batch ktm_seal_batch(const ktm_generator *generator, ktm_sub_batch sub_batch,
                         ktm_event_store *store);

#endif
