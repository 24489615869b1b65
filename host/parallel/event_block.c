#include "host/parallel/event_block.h"

#include "host/base/error.h"

ktm_status ktm_encode_block(ktm_block_encoder *encoder, const ktm_event *events,
                            ktm_event_block *block, ktm_error *error) {
  size_t count = ktm_event_count(block->events);
  block->tally = (ktm_tally){0};
  ktm_tally_events(&block->tally, events, count);
  for (int i = 0; i < encoder->sink_count; i++) {
    const ktm_sink *sink = encoder->sinks[i];
    ktm_buffer *part = &block->parts[i];
    part->size = 0;
    KTM_TRY(sink->methods->prepare(sink, events, count, &encoder->scratch[i], part, error));
    if (part->failed) return ktm_out_of_memory(error);
  }
  return KTM_OK;
}

void ktm_block_encoder_free(ktm_block_encoder *encoder) {
  for (int i = 0; i < encoder->sink_count; i++)
    if (encoder->scratch[i]) encoder->sinks[i]->methods->free_scratch(encoder->scratch[i]);
}

void ktm_event_block_free(ktm_event_block *block) {
  for (int i = 0; i < KTM_MAX_SINKS; i++)
    ktm_buffer_free(&block->parts[i]);
}
