#include "host/parallel/event_loop.h"

#include "host/base/clock.h"
#include "host/base/error.h"
#include "host/generate/worker.h"
#include "host/parallel/ranks.h"
#include "host/settings/settings.h"

static void report_progress(const ktm_task *task, const ktm_monitor *monitor, uint64_t next) {
  if (monitor && monitor->progress)
    monitor->progress(monitor->context, next - task->split.origin,
                      task->events.end - task->split.origin);
}

static ktm_status collect(const ktm_task *task, ktm_thread_pool *pool, uint64_t event,
                          const ktm_monitor *monitor, ktm_event_block *received,
                          const ktm_event_block **block, ktm_error *error) {
  int rank = ktm_thread_pool_rank_of(pool, event);
  if (rank == 0) return ktm_thread_pool_collect(pool, event, block, error);
  *block = received;
  return ktm_ranks_collect(task, rank, event, monitor, received, error);
}

ktm_status ktm_loop_over_task(const ktm_task *task, ktm_append_block *append, void *context,
                              const ktm_monitor *monitor, ktm_loop_result *result,
                              ktm_error *error) {
  *result = (ktm_loop_result){0};
  uint64_t next = task->events.first;
  if (next == task->events.end) return KTM_OK;
  const double start = ktm_seconds();
  report_progress(task, monitor, next);
  ktm_thread_pool *pool;
  KTM_TRY(ktm_thread_pool_start(task, &pool, error));
  ktm_status status = ktm_ranks_start(task, ktm_thread_pool_chunk(pool), error);
  ktm_event_block received = {0};
  while (status == KTM_OK && next < task->events.end) {
    const ktm_event_block *block = NULL;
    status = ktm_should_stop(monitor)
                 ? ktm_fail(error, KTM_STOPPED, "stopped")
                 : collect(task, pool, next, monitor, &received, &block, error);
    const double collected = ktm_seconds();
    if (status == KTM_OK) status = append(context, block, error);
    if (status != KTM_OK) break;
    ktm_tally_add(&result->tally, &block->tally);
    next = block->events.end;
    result->append_seconds += ktm_seconds() - collected;
    report_progress(task, monitor, next);
  }
  ktm_event_block_free(&received);
  ktm_thread_pool_free(pool);
  result->seconds = ktm_seconds() - start;
  return status;
}

static ktm_status append_to_sinks(void *context, const ktm_event_block *block, ktm_error *error) {
  const ktm_task *task = context;
  for (int i = 0; i < task->sink_count; i++) {
    ktm_sink *sink = task->sinks[i];
    KTM_TRY(sink->methods->append(sink, block->parts[i].data, block->parts[i].size, error));
  }
  return KTM_OK;
}

ktm_status ktm_loop_over_events(const ktm_generator *generator, ktm_event_range events, int threads,
                                ktm_sink *const *sinks, int sink_count, const ktm_monitor *monitor,
                                ktm_loop_result *result, ktm_error *error) {
  ktm_task task = {.generator = generator,
                   .events = events,
                   .split = {.origin = events.first},
                   .threads =
                       threads ? threads : ktm_generator_settings(generator)->sampling.threads,
                   .sinks = sinks,
                   .sink_count = sink_count};
  return ktm_loop_over_task(&task, append_to_sinks, &task, monitor, result, error);
}
