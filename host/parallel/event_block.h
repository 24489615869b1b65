/* Consecutive events of one batch and one file, ready to be appended to each sink. */
#ifndef KTM_HOST_PARALLEL_EVENT_BLOCK_H
#define KTM_HOST_PARALLEL_EVENT_BLOCK_H

#include "host/event/range.h"
#include "host/event/sink.h"
#include "host/event/tally.h"
#include "host/generate/hadron_group.h"

enum { KTM_MAX_SINKS = 12 };

/* Blocks end at the multiples of this. An event of hadrons takes up to 10 kB in each part, so their
 * blocks are smaller than a batch. */
static inline uint64_t ktm_block_events(bool has_hadrons, uint64_t batch_events) {
  enum { OF_HADRONS = KTM_STRING_GROUP };
  return has_hadrons ? ktm_min_u64(batch_events, OF_HADRONS) : batch_events;
}

typedef struct {
  ktm_event_range events;
  ktm_tally tally;
  ktm_buffer parts[KTM_MAX_SINKS];
} ktm_event_block;

/* What one thread needs to fill blocks. Zero-initialise all but the sinks. */
typedef struct {
  ktm_sink *const *sinks;
  int sink_count;
  void *scratch[KTM_MAX_SINKS];
  ktm_hadron_group group;
  ktm_event_record *record;
  ktm_event_views views[2]; /* by ktm_sink_methods.in_collision_frame */
} ktm_block_encoder;

/* `events` are those of block->events. The tally gets them, and no candidates. */
ktm_status ktm_encode_block(ktm_block_encoder *encoder, const ktm_event *events,
                            ktm_event_block *block, ktm_error *error);
/* The same for events that it hadronizes. They are those of the batch from `first` on. */
ktm_status ktm_encode_hadron_block(ktm_block_encoder *encoder, const ktm_generator *generator,
                                   const ktm_batch *batch, size_t first, ktm_event_block *block,
                                   ktm_error *error);
/* The same for a record that holds just those events. Sinks get them in the steps of a run with
 * hadrons. */
ktm_status ktm_encode_record_block(ktm_block_encoder *encoder, const ktm_event_record *record,
                                   ktm_event_block *block, ktm_error *error);
void ktm_block_encoder_free(ktm_block_encoder *encoder);
void ktm_event_block_free(ktm_event_block *block);

#endif
