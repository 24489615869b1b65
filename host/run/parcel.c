#include "host/run/parcel.h"

#include "host/base/error.h"

ktm_status ktm_pack(ktm_packer *packer, const ktm_event *events, ktm_parcel *parcel,
                    ktm_error *error) {
  size_t count = parcel->events.end - parcel->events.first;
  parcel->tally = (ktm_tally){0};
  ktm_tally_events(&parcel->tally, events, count);
  for (int i = 0; i < packer->sink_count; i++) {
    const ktm_sink *sink = packer->sinks[i];
    ktm_buffer *part = &parcel->parts[i];
    part->size = 0;
    KTM_TRY(sink->methods->prepare(sink, events, count, &packer->scratch[i], part, error));
    if (part->failed) return ktm_out_of_memory(error);
  }
  return KTM_OK;
}

void ktm_packer_free(ktm_packer *packer) {
  for (int i = 0; i < packer->sink_count; i++)
    if (packer->scratch[i]) packer->sinks[i]->methods->free_scratch(packer->scratch[i]);
}

void ktm_parcel_free(ktm_parcel *parcel) {
  for (int i = 0; i < KTM_MAX_SINKS; i++)
    ktm_buffer_free(&parcel->parts[i]);
}
