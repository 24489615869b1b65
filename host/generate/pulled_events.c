/* The events that the library's caller takes from a generator, as ktm_event or in a record. */
#include "host/generate/generator.h"
#include "host/io/parton_record.h"
#include "host/io/run_info.h"
#include "host/process/process.h"

#include <sys/param.h>

ktm_status ktm_generator_run_info(const ktm_generator *generator, ktm_run_info *run,
                                  ktm_error *error) {
  const ktm_sample_info *info = &generator->info;
  KTM_TRY(ktm_run_info_check_size(run, error));
  *run = (ktm_run_info){.size = sizeof *run,
                        .weight_names = info->weight_names,
                        .weight_count = (size_t)info->weight_count,
                        .beams = ktm_collision_of(&generator->settings->process).beams,
                        .cross_section = info->normalisation,
                        .pb_per_weight = 1,
                        .info = info};
  return KTM_OK;
}

static ktm_status pull_batch(ktm_generator *generator, ktm_error *error) {
  if (!generator->pulled.worker)
    KTM_TRY(ktm_worker_alloc(generator, 0, &generator->pulled.worker, error));
  const uint64_t index = generator->pulled.tally.events / generator->batch_events;
  if (generator->pulled.requested == 0) {
    /* Nobody knows how many are wanted, so no more are made ahead than have been taken. */
    generator->pulled.requested = MIN(MAX(index, 1), ktm_worker_span(generator->pulled.worker));
    KTM_TRY(
        ktm_worker_request(generator->pulled.worker, index, generator->pulled.requested, error));
  }
  generator->pulled.requested--;
  KTM_TRY(ktm_worker_next(generator->pulled.worker, &generator->pulled.batch, error));
  ktm_tally_add(&generator->pulled.tally, generator->pulled.batch.candidates);
  generator->pulled.used = 0;
  return KTM_OK;
}

/* The number of events, at most `limit`, that are ready in the batch. */
static ktm_status have_partons(ktm_generator *generator, size_t limit, size_t *count,
                               ktm_error *error) {
  if (limit == 0) return ktm_fail(error, KTM_BAD_INPUT, "ask for at least one event");
  if (generator->pulled.used == generator->pulled.batch.count) {
    ktm_status status = pull_batch(generator, error);
    if (status != KTM_OK) {
      /* A later call starts the batch afresh. */
      ktm_worker_free(generator->pulled.worker);
      generator->pulled.worker = NULL;
      generator->pulled.requested = 0;
      return status;
    }
  }
  *count = MIN(generator->pulled.batch.count - generator->pulled.used, limit);
  return KTM_OK;
}

static const ktm_event *take_partons(ktm_generator *generator, size_t count) {
  const ktm_event *events = generator->pulled.batch.events + generator->pulled.used;
  generator->pulled.used += count;
  ktm_tally_events(&generator->pulled.tally, events, count);
  return events;
}

/* Into the record, or into the generator's views if that is NULL. A failure takes none. */
static ktm_status take_hadrons(ktm_generator *generator, size_t count, ktm_event_record *record,
                               ktm_error *error) {
  ktm_hadron_group *group = &generator->pulled.group;
  ktm_tally tally = generator->pulled.tally;
  const size_t end = generator->pulled.used + count;
  for (size_t first = generator->pulled.used; first < end; first += KTM_HADRON_GROUP) {
    KTM_TRY(ktm_hadronize_group(generator, &generator->pulled.batch, first,
                                MIN(end - first, KTM_HADRON_GROUP), group, error));
    ktm_tally_group(&tally, group);
    if (record)
      KTM_TRY(ktm_record_add_group(record, group, error));
    else
      ktm_views_add_group(&generator->pulled.hadrons, group);
  }
  generator->pulled.used = end;
  generator->pulled.tally = tally;
  return KTM_OK;
}

ktm_status ktm_generator_next(ktm_generator *generator, size_t limit, const ktm_event **events,
                              size_t *count, ktm_error *error) {
  size_t ready = 0;
  KTM_TRY(have_partons(generator, limit, &ready, error));
  if (generator->hadrons) {
    ktm_views_clear(&generator->pulled.hadrons);
    KTM_TRY(take_hadrons(generator, ready, NULL, error));
    if (!(*events = ktm_views_seal(&generator->pulled.hadrons))) return ktm_out_of_memory(error);
  } else {
    *events = take_partons(generator, ready);
  }
  *count = ready;
  return KTM_OK;
}

ktm_status ktm_generator_fill(ktm_generator *generator, size_t limit, ktm_event_record *record,
                              size_t *count, ktm_error *error) {
  const ktm_sample_info *info = &generator->info;
  const size_t before = record->at.count;
  *count = 0;
  if (before > 0 && record->at.weight_count != (size_t)info->weight_count)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "the generator has %d weights, and the events in the record %zu",
                    info->weight_count, record->at.weight_count);
  size_t ready = 0;
  KTM_TRY(have_partons(generator, limit, &ready, error));
  const ktm_collision collision = ktm_collision_of(&generator->settings->process);
  const ktm_status status =
      generator->hadrons ? take_hadrons(generator, ready, record, error)
                         : ktm_record_add_partons(record, &collision, info->alpha,
                                                  take_partons(generator, ready), ready, error);
  if (status != KTM_OK) ktm_record_truncate(record, before);
  *count = record->at.count - before;
  return status;
}

void ktm_generator_summary(const ktm_generator *generator, ktm_summary *summary) {
  ktm_summarise(&generator->unweighting.tally, &generator->pulled.tally, summary);
}
