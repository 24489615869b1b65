/* A generator's events in the event record. */
#include "host/generate/generator.h"
#include "host/io/parton_record.h"
#include "host/io/run_info.h"
#include "host/process/process.h"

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

ktm_status ktm_generator_fill(ktm_generator *generator, size_t limit, ktm_event_record *record,
                              size_t *count, ktm_error *error) {
  const ktm_sample_info *info = &generator->info;
  *count = 0;
  if (record->at.count > 0 && record->at.weight_count != (size_t)info->weight_count)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "the generator has %d weights, and the events in the record %zu",
                    info->weight_count, record->at.weight_count);
  const ktm_event *events;
  KTM_TRY(ktm_generator_next(generator, limit, &events, count, error));
  const ktm_collision collision = ktm_collision_of(&generator->settings->process);
  return ktm_record_add_partons(record, &collision, info->alpha, events, *count, error);
}
