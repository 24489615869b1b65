#include "host/run/driver.h"

#include "host/base/clock.h"
#include "host/base/error.h"
#include "host/run/ranks.h"
#include "host/run/worker.h"
#include "host/settings/settings.h"

static void report_progress(const ktm_task *task, const ktm_monitor *monitor, uint64_t next) {
  if (monitor && monitor->progress)
    monitor->progress(monitor->context, next - task->split.origin,
                      task->events.end - task->split.origin);
}

static ktm_status collect(const ktm_task *task, ktm_crew *crew, uint64_t event,
                          ktm_parcel *received, const ktm_parcel **parcel, ktm_error *error) {
  int rank = ktm_crew_rank_of(crew, event);
  if (rank == 0) return ktm_crew_collect(crew, event, parcel, error);
  *parcel = received;
  return ktm_ranks_collect(task, rank, event, received, error);
}

ktm_status ktm_drive_task(const ktm_task *task, ktm_append_parcel *append, void *context,
                          const ktm_monitor *monitor, ktm_drive_result *result, ktm_error *error) {
  *result = (ktm_drive_result){0};
  uint64_t next = task->events.first;
  if (next == task->events.end) return KTM_OK;
  const double start = ktm_seconds();
  report_progress(task, monitor, next);
  ktm_crew *crew;
  KTM_TRY(ktm_crew_start(task, &crew, error));
  ktm_status status = ktm_ranks_start(task, ktm_crew_turn(crew), error);
  ktm_parcel received = {0};
  while (status == KTM_OK && next < task->events.end) {
    const ktm_parcel *parcel = NULL;
    status = ktm_should_stop(monitor) ? ktm_fail(error, KTM_STOPPED, "stopped")
                                      : collect(task, crew, next, &received, &parcel, error);
    const double collected = ktm_seconds();
    if (status == KTM_OK) status = append(context, parcel, error);
    if (status != KTM_OK) break;
    ktm_tally_add(&result->tally, &parcel->tally);
    next = parcel->events.end;
    result->append_seconds += ktm_seconds() - collected;
    report_progress(task, monitor, next);
  }
  ktm_parcel_free(&received);
  ktm_crew_free(crew);
  result->seconds = ktm_seconds() - start;
  return status;
}

static ktm_status append_to_sinks(void *context, const ktm_parcel *parcel, ktm_error *error) {
  const ktm_task *task = context;
  for (int i = 0; i < task->sink_count; i++) {
    ktm_sink *sink = task->sinks[i];
    KTM_TRY(sink->methods->append(sink, parcel->parts[i].data, parcel->parts[i].size, error));
  }
  return KTM_OK;
}

ktm_status ktm_drive(const ktm_generator *generator, ktm_event_range events, int threads,
                     ktm_sink *const *sinks, int sink_count, const ktm_monitor *monitor,
                     ktm_drive_result *result, ktm_error *error) {
  ktm_task task = {.generator = generator,
                   .events = events,
                   .split = {.origin = events.first},
                   .threads =
                       threads ? threads : ktm_generator_settings(generator)->sampling.threads,
                   .sinks = sinks,
                   .sink_count = sink_count};
  return ktm_drive_task(&task, append_to_sinks, &task, monitor, result, error);
}
