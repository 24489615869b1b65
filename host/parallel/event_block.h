/* Consecutive events of one batch and one file, ready to be appended to each sink. */
#ifndef KTM_HOST_PARALLEL_EVENT_BLOCK_H
#define KTM_HOST_PARALLEL_EVENT_BLOCK_H

#include "host/event/range.h"
#include "host/event/sink.h"
#include "host/event/tally.h"

enum { KTM_MAX_SINKS = 12 };

typedef struct {
  ktm_event_range events;
  ktm_tally tally;
  ktm_buffer parts[KTM_MAX_SINKS];
} ktm_event_block;

/* What one thread needs to fill blocks. Zero-initialise `scratch`. */
typedef struct {
  ktm_sink *const *sinks;
  int sink_count;
  void *scratch[KTM_MAX_SINKS];
} ktm_block_encoder;

/* `events` are those of block->events. The tally gets them, and no candidates. */
ktm_status ktm_encode_block(ktm_block_encoder *encoder, const ktm_event *events,
                            ktm_event_block *block, ktm_error *error);
void ktm_block_encoder_free(ktm_block_encoder *encoder);
void ktm_event_block_free(ktm_event_block *block);

#endif
