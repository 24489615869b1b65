#include "host/run/driver.h"

#include "host/base/clock.h"
#include "host/base/error.h"
#include "host/run/ranks.h"
#include "host/run/worker.h"
#include "host/settings/settings.h"

static void report_progress(const ktm_job *job, const ktm_monitor *monitor, uint64_t next) {
  if (monitor && monitor->progress)
    monitor->progress(monitor->context, next - job->split.origin,
                      job->events.end - job->split.origin);
}

static ktm_status collect(const ktm_job *job, ktm_crew *crew, uint64_t event, ktm_parcel *received,
                          const ktm_parcel **parcel, ktm_error *error) {
  int rank = ktm_crew_rank_of(crew, event);
  if (rank == 0) return ktm_crew_collect(crew, event, parcel, error);
  *parcel = received;
  return ktm_ranks_collect(job, rank, event, received, error);
}

ktm_status ktm_drive_job(const ktm_job *job, ktm_append_parcel *append, void *context,
                         const ktm_monitor *monitor, ktm_drive_result *result, ktm_error *error) {
  *result = (ktm_drive_result){0};
  uint64_t next = job->events.first;
  if (next == job->events.end) return KTM_OK;
  const double start = ktm_seconds();
  report_progress(job, monitor, next);
  ktm_crew *crew;
  KTM_TRY(ktm_crew_start(job, &crew, error));
  ktm_status status = ktm_ranks_start(job, ktm_crew_turn(crew), error);
  ktm_parcel received = {0};
  while (status == KTM_OK && next < job->events.end) {
    const ktm_parcel *parcel = NULL;
    status = ktm_should_stop(monitor) ? ktm_fail(error, KTM_STOPPED, "stopped")
                                      : collect(job, crew, next, &received, &parcel, error);
    const double collected = ktm_seconds();
    if (status == KTM_OK) status = append(context, parcel, error);
    if (status != KTM_OK) break;
    ktm_tally_add(&result->tally, &parcel->tally);
    next = parcel->events.end;
    result->append_seconds += ktm_seconds() - collected;
    report_progress(job, monitor, next);
  }
  ktm_parcel_free(&received);
  ktm_crew_free(crew);
  result->seconds = ktm_seconds() - start;
  return status;
}

static ktm_status append_to_sinks(void *context, const ktm_parcel *parcel, ktm_error *error) {
  const ktm_job *job = context;
  for (int i = 0; i < job->sink_count; i++) {
    ktm_sink *sink = job->sinks[i];
    KTM_TRY(sink->methods->append(sink, parcel->parts[i].data, parcel->parts[i].size, error));
  }
  return KTM_OK;
}

ktm_status ktm_drive(const ktm_generator *generator, ktm_event_range events, int threads,
                     ktm_sink *const *sinks, int sink_count, const ktm_monitor *monitor,
                     ktm_drive_result *result, ktm_error *error) {
  ktm_job job = {.generator = generator,
                 .events = events,
                 .split = {.origin = events.first},
                 .threads = threads ? threads : ktm_generator_settings(generator)->sampling.threads,
                 .sinks = sinks,
                 .sink_count = sink_count};
  return ktm_drive_job(&job, append_to_sinks, &job, monitor, result, error);
}
