#include "host/parallel/ranks.h"

#include "host/base/error.h"
#include "host/generate/backend_choice.h"
#include "host/generate/generator.h"

#include <stdio.h>
#include <string.h>
#include <zlib.h>

enum { COMMAND_START, COMMAND_SEND, COMMAND_END };
/* A rank answers at least so often, or rank 0 could not stop while it waits. */
static const double answer_seconds = 0.25;
enum { NOTE_BYTES = 2 * KTM_NAME_BYTES };

typedef struct {
  uint64_t kind;
  uint64_t value; /* the chunk, the first event of the block, or the final status */
  ktm_event_range events;
  ktm_split split;
  uint64_t series, batch_events, fingerprint;
  ktm_cross_section normalisation;
  double unit_weight;
  uint64_t uses_cuda;
} command;

/* The parts follow it, unless it reports a failure or that the block is not ready. */
typedef struct {
  ktm_error failure;
  uint64_t is_ready;
  char fallback[NOTE_BYTES]; /* in its first reply: why the rank does not use CUDA as rank 0 does */
  ktm_event_range events;
  ktm_tally tally;
  uint64_t part_bytes[KTM_MAX_SINKS];
} reply_header;

static ktm_status lost(int rank, ktm_error *error) {
  return ktm_fail(error, KTM_FAILED, "lost contact with rank %d", rank);
}

static ktm_status send_to(const ktm_ranks *ranks, int to, const void *data, size_t bytes,
                          ktm_error *error) {
  return bytes && ranks->send(ranks->context, to, data, bytes) ? lost(to, error) : KTM_OK;
}

static ktm_status receive_from(const ktm_ranks *ranks, int from, void *data, size_t bytes,
                               ktm_error *error) {
  return bytes && ranks->receive(ranks->context, from, data, bytes) ? lost(from, error) : KTM_OK;
}

/* Of what all ranks must agree on. */
static uint64_t fingerprint(const ktm_task *task) {
  const char *card = ktm_generator_info(task->generator)->card;
  return crc32_z((uLong)task->sink_count, (const Bytef *)card, strlen(card));
}

ktm_status ktm_ranks_start(const ktm_task *task, uint64_t chunk, ktm_error *error) {
  if (!task->ranks) return KTM_OK;
  const ktm_sample_info *info = ktm_generator_info(task->generator);
  const command start = {.kind = COMMAND_START,
                         .value = chunk,
                         .events = task->events,
                         .split = task->split,
                         .series = task->series,
                         .batch_events = ktm_generator_batch_events(task->generator),
                         .fingerprint = fingerprint(task),
                         .normalisation = info->normalisation,
                         .unit_weight = info->unit_weight,
                         .uses_cuda = strcmp(info->backend, "cuda") == 0};
  for (int rank = 1; rank < task->ranks->size; rank++)
    KTM_TRY(send_to(task->ranks, rank, &start, sizeof start, error));
  return KTM_OK;
}

ktm_status ktm_ranks_collect(const ktm_task *task, int rank, uint64_t event,
                             const ktm_monitor *monitor, ktm_event_block *block, ktm_error *error) {
  const command send = {.kind = COMMAND_SEND, .value = event};
  reply_header reply;
  do {
    if (ktm_should_stop(monitor)) return ktm_fail(error, KTM_STOPPED, "stopped");
    KTM_TRY(send_to(task->ranks, rank, &send, sizeof send, error));
    KTM_TRY(receive_from(task->ranks, rank, &reply, sizeof reply, error));
    if (reply.fallback[0])
      ktm_note(monitor, "rank %d holds the others back: it is %s", rank, reply.fallback);
    if (reply.failure.status != KTM_OK)
      return ktm_fail(error, reply.failure.status, "rank %d: %s", rank, reply.failure.message);
  } while (!reply.is_ready);
  block->events = reply.events;
  block->tally = reply.tally;
  for (int i = 0; i < task->sink_count; i++) {
    ktm_buffer *part = &block->parts[i];
    part->size = 0;
    if (!ktm_buffer_reserve(part, reply.part_bytes[i])) return ktm_out_of_memory(error);
    part->size = reply.part_bytes[i];
    KTM_TRY(receive_from(task->ranks, rank, part->data, part->size, error));
  }
  return KTM_OK;
}

void ktm_ranks_end(const ktm_ranks *ranks, ktm_status status) {
  const command end = {.kind = COMMAND_END, .value = status};
  for (int rank = 1; ranks && rank < ranks->size; rank++)
    send_to(ranks, rank, &end, sizeof end, NULL);
}

static void keep_note(void *context, const char *message) {
  snprintf(context, NOTE_BYTES, "%s", message);
}

/* Only rank 0 speaks to the user, so the note of a rank that cannot follow it is kept for a reply.
 */
static ktm_status follow_backend(ktm_generator *generator, bool uses_cuda,
                                 char fallback[NOTE_BYTES], ktm_error *error) {
  const ktm_monitor own = generator->monitor;
  generator->monitor = (ktm_monitor){.context = fallback, .note = keep_note};
  const ktm_status status = ktm_generator_follow_backend(generator, uses_cuda ? "cuda" : "cpu",
                                                         "rank 0 chose that", error);
  generator->monitor = own;
  if (!uses_cuda || strcmp(ktm_generator_info(generator)->backend, "cuda") == 0) fallback[0] = 0;
  return status;
}

static ktm_status adopt_plan(ktm_task *task, ktm_generator *generator, const command *start,
                             char fallback[NOTE_BYTES], ktm_error *error) {
  if (start->fingerprint != fingerprint(task))
    return ktm_fail(error, KTM_BAD_INPUT, "its settings differ from those of rank 0");
  ktm_generator_adopt_batches(generator, start->batch_events);
  ktm_generator_adopt_normalisation(generator, start->normalisation, start->unit_weight);
  task->series = start->series;
  task->events = start->events;
  task->split = start->split;
  task->chunk = start->value;
  return follow_backend(generator, start->uses_cuda, fallback, error);
}

static ktm_status send_block(const ktm_task *task, ktm_thread_pool *pool, uint64_t event,
                             char fallback[NOTE_BYTES], ktm_error *failure, ktm_error *error) {
  const ktm_event_block *block = NULL;
  if (failure->status == KTM_OK && ktm_thread_pool_await(pool, event, answer_seconds))
    failure->status = ktm_thread_pool_collect(pool, event, &block, failure);
  reply_header reply = {.failure = *failure, .is_ready = block && failure->status == KTM_OK};
  memcpy(reply.fallback, fallback, NOTE_BYTES);
  fallback[0] = 0;
  if (!reply.is_ready) return send_to(task->ranks, 0, &reply, sizeof reply, error);
  reply.events = block->events;
  reply.tally = block->tally;
  for (int i = 0; i < task->sink_count; i++)
    reply.part_bytes[i] = block->parts[i].size;
  KTM_TRY(send_to(task->ranks, 0, &reply, sizeof reply, error));
  for (int i = 0; i < task->sink_count; i++)
    KTM_TRY(send_to(task->ranks, 0, block->parts[i].data, block->parts[i].size, error));
  return KTM_OK;
}

ktm_status ktm_ranks_serve(ktm_task task, ktm_generator *generator, ktm_make_sinks *make_sinks,
                           void *context, ktm_error failure, ktm_error *error) {
  ktm_thread_pool *pool = NULL;
  ktm_status status = KTM_OK;
  char fallback[NOTE_BYTES] = "";
  command next = {.kind = COMMAND_START};
  while (status == KTM_OK && next.kind != COMMAND_END) {
    status = receive_from(task.ranks, 0, &next, sizeof next, error);
    if (status != KTM_OK) break;
    if (next.kind == COMMAND_START && failure.status == KTM_OK) {
      failure.status = adopt_plan(&task, generator, &next, fallback, &failure);
      if (failure.status == KTM_OK) failure.status = make_sinks(context, &failure);
      if (failure.status == KTM_OK) failure.status = ktm_thread_pool_start(&task, &pool, &failure);
    }
    if (next.kind == COMMAND_SEND)
      status = send_block(&task, pool, next.value, fallback, &failure, error);
  }
  ktm_thread_pool_free(pool);
  if (status != KTM_OK || next.value == KTM_OK) return status;
  return ktm_fail(error, (ktm_status)next.value, "rank 0 ended the run");
}
