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

/* What the sinks take. */
typedef struct {
  bool record, views[2];
} needs;

static needs begin_block(ktm_block_encoder *encoder, ktm_event_block *block) {
  needs wanted = {0};
  block->tally = (ktm_tally){0};
  for (int i = 0; i < encoder->sink_count; i++) {
    const ktm_sink_methods *methods = encoder->sinks[i]->methods;
    *(methods->prepare_record ? &wanted.record : &wanted.views[methods->in_collision_frame]) = true;
    block->parts[i].size = 0;
  }
  for (int frame = 0; frame < 2; frame++) {
    ktm_views_clear(&encoder->views[frame]);
    encoder->views[frame].in_collision_frame = frame;
  }
  return wanted;
}

static ktm_status encode_record(ktm_block_encoder *encoder, const ktm_event_record *record,
                                size_t first, size_t count, ktm_event_block *block,
                                ktm_error *error) {
  for (int i = 0; i < encoder->sink_count; i++) {
    const ktm_sink *sink = encoder->sinks[i];
    if (sink->methods->prepare_record)
      KTM_TRY(sink->methods->prepare_record(sink, record, first, count, &encoder->scratch[i],
                                            &block->parts[i], error));
  }
  return KTM_OK;
}

/* The other sinks get the views, all at once. */
static ktm_status end_block(ktm_block_encoder *encoder, ktm_event_block *block, ktm_error *error) {
  for (int i = 0; i < encoder->sink_count; i++) {
    const ktm_sink *sink = encoder->sinks[i];
    if (!sink->methods->prepare_record) {
      ktm_event_views *views = &encoder->views[sink->methods->in_collision_frame];
      const ktm_event *events = ktm_views_seal(views);
      if (!events) return ktm_out_of_memory(error);
      KTM_TRY(sink->methods->prepare(sink, events, views->count, &encoder->scratch[i],
                                     &block->parts[i], error));
    }
    if (block->parts[i].failed) return ktm_out_of_memory(error);
  }
  return KTM_OK;
}

/* Of the group that begins at an event of the block, counted from its first. Groups end at fixed
 * event numbers, because the bytes of a compressed file depend on them. */
static size_t group_at(const ktm_event_block *block, size_t offset) {
  const uint64_t event = block->events.first + offset;
  return ktm_min_u64(KTM_HADRON_GROUP - event % KTM_HADRON_GROUP, block->events.end - event);
}

ktm_status ktm_encode_hadron_block(ktm_block_encoder *encoder, const ktm_generator *generator,
                                   const ktm_batch *batch, size_t first, ktm_event_block *block,
                                   ktm_error *error) {
  const needs wanted = begin_block(encoder, block);
  if (wanted.record && !encoder->record) KTM_TRY(ktm_event_record_alloc(&encoder->record, error));
  ktm_hadron_group *group = &encoder->group;
  KTM_TRY(
      ktm_fragment_groups(generator, batch, first, ktm_event_count(block->events), group, error));
  for (size_t done = 0; done < ktm_event_count(block->events); done += group->count) {
    KTM_TRY(ktm_decay_next_group(group_at(block, done), group, error));
    ktm_tally_group(&block->tally, group);
    for (int frame = 0; frame < 2; frame++)
      if (wanted.views[frame]) ktm_views_add_group(&encoder->views[frame], group);
    if (!wanted.record) continue;
    ktm_event_record_clear(encoder->record);
    KTM_TRY(ktm_record_add_group(encoder->record, group, error));
    KTM_TRY(encode_record(encoder, encoder->record, 0, group->count, block, error));
  }
  return end_block(encoder, block, error);
}

ktm_status ktm_encode_record_block(ktm_block_encoder *encoder, const ktm_event_record *record,
                                   ktm_event_block *block, ktm_error *error) {
  const size_t count = record->at.count;
  KTM_ASSERT(count > 0 && count == ktm_event_count(block->events));
  const needs wanted = begin_block(encoder, block);
  ktm_event_views *tallied = &encoder->views[wanted.views[1]];
  for (int frame = 0; frame < 2; frame++) {
    ktm_event_views *views = &encoder->views[frame];
    for (size_t i = 0; (wanted.views[frame] || views == tallied) && i < count; i++)
      ktm_views_add(views, record, i, record->at.weight_count, block->events.first + i);
  }
  const ktm_event *events = ktm_views_seal(tallied);
  if (!events) return ktm_out_of_memory(error);
  ktm_tally_events(&block->tally, events, count);
  for (size_t done = 0; done < count; done += group_at(block, done))
    KTM_TRY(encode_record(encoder, record, done, group_at(block, done), block, error));
  return end_block(encoder, block, error);
}

void ktm_block_encoder_free(ktm_block_encoder *encoder) {
  for (int i = 0; i < encoder->sink_count; i++)
    if (encoder->scratch[i]) encoder->sinks[i]->methods->free_scratch(encoder->scratch[i]);
  ktm_hadron_group_free(&encoder->group);
  ktm_event_record_free(encoder->record);
  for (int frame = 0; frame < 2; frame++)
    ktm_views_free(&encoder->views[frame]);
}

void ktm_event_block_free(ktm_event_block *block) {
  for (int i = 0; i < KTM_MAX_SINKS; i++)
    ktm_buffer_free(&block->parts[i]);
}
