#include "host/generate/sub_batch_address.h"

#include "host/event/provenance.h"

enum { SERIES_SHIFT = 4 };
_Static_assert(KTM_MAX_CHANNELS <= 1 << SERIES_SHIFT &&
                   KTM_SERIES_COUNT << SERIES_SHIFT <= 1 << KTM_CHANNEL_BITS,
               "the series has the bits of a stream's channel that no channel needs");

ktm_stream ktm_sub_batch_stream(const ktm_generator *generator, ktm_purpose purpose,
                                ktm_sub_batch sub_batch, int channel) {
  return ktm_stream_of(generator->settings->sampling.seed, purpose, sub_batch.batch,
                       sub_batch.index, sub_batch.series << SERIES_SHIFT | (unsigned)channel);
}

ktm_batch ktm_seal_batch(const ktm_generator *generator, ktm_sub_batch sub_batch,
                         ktm_event_store *store) {
  sub_batch.index = 0;
  return (ktm_batch){
      .index = sub_batch.batch,
      .events =
          ktm_store_seal(store, sub_batch.batch * generator->batch_events, generator->alpha_s),
      .count = store->count,
      .hadron_stream = ktm_sub_batch_stream(generator, KTM_PURPOSE_HADRONS, sub_batch, 0),
      .hadron_items = (const uint32_t *)store->hadron_items.data};
}
