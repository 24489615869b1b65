#include "host/io/parser.h"

#include <stdio.h>

ktm_buffer *ktm_parse_find_record(ktm_parse *parse, const char *name) {
  for (int i = 0; i < KTM_RECORDS; i++)
    if (strcmp(name, ktm_record_names[i]) == 0) return &parse->records[i];
  return NULL;
}

ktm_status ktm_parse_extend_record(ktm_parse *parse, ktm_buffer *record, const char *text,
                                   ktm_error *error) {
  if (record->size + strlen(text) > KTM_MAX_RECORD_BYTES)
    return ktm_fail(error, KTM_BAD_INPUT, "%s: %s is longer than %d bytes", parse->path,
                    ktm_record_names[record - parse->records], KTM_MAX_RECORD_BYTES);
  ktm_buffer_printf(record, "%s", text);
  return record->failed ? ktm_out_of_memory(error) : KTM_OK;
}

ktm_status ktm_parse_adopt_records(ktm_parse *parse, ktm_error *error) {
  if (!ktm_parse_is_ours(parse)) return KTM_OK;
  const char *card = parse->records[KTM_RECORD_CARD].data;
  ktm_error cause;
  if (ktm_sample_parse(parse->records[KTM_RECORD_SAMPLE].data, card ? card : "", &parse->sample,
                       &cause) != KTM_OK)
    return ktm_fail(error, cause.status, "%s: %s", parse->path, cause.message);
  parse->cross_section = parse->sample.info.normalisation;
  return KTM_OK;
}

ktm_status ktm_parse_add_weight(ktm_parse *parse, const char *name, ktm_error *error) {
  ktm_sample_info *info = &parse->sample.info;
  if (info->weight_count == KTM_MAX_WEIGHTS) {
    parse->dropped_weights = true;
    return KTM_OK;
  }
  if (name && strlen(name) >= KTM_MAX_WEIGHT_NAME)
    return ktm_fail(error, KTM_BAD_INPUT, "%s: the weight name '%.40s...' is longer than %d bytes",
                    parse->path, name, KTM_MAX_WEIGHT_NAME - 1);
  char *copy = parse->foreign_names[info->weight_count];
  if (name || info->weight_count == 0)
    snprintf(copy, KTM_MAX_WEIGHT_NAME, "%s", name ? name : "Default");
  else
    snprintf(copy, KTM_MAX_WEIGHT_NAME, "%d", info->weight_count);
  info->weight_names[info->weight_count++] = copy;
  return KTM_OK;
}

ktm_status ktm_parse_expect_particles(ktm_parse *parse, int count, ktm_error *error) {
  if (count < 1 || count > KTM_MAX_PARTICLES)
    return ktm_lines_fail(parse->lines, error, "an event has 1 to %d particles, not %d",
                          KTM_MAX_PARTICLES, count);
  size_t bytes = (size_t)count * sizeof(ktm_particle);
  if (!ktm_buffer_reserve(&parse->particles, bytes)) return ktm_out_of_memory(error);
  memset(parse->particles.data, 0, bytes);
  return KTM_OK;
}

bool ktm_take_momentum(const char **cursor, ktm_particle *particle) {
  ktm_momentum *p = &particle->momentum;
  return ktm_take_real(cursor, &p->px) && ktm_take_real(cursor, &p->py) &&
         ktm_take_real(cursor, &p->pz) && ktm_take_real(cursor, &p->e) &&
         ktm_take_real(cursor, &particle->mass);
}

bool ktm_take_hard_count(const char *cursor, ktm_event *event) {
  return ktm_take_integer(&cursor, &event->hard_count) && event->hard_count >= 0 &&
         event->hard_count <= KTM_MAX_PARTONS;
}
