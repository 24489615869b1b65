#include "host/io/parser.h"

#include "host/event/event_graph.h"

#include <stdarg.h>
#include <stdio.h>

void ktm_parse_warn(const ktm_parse *parse, const char *format, ...) {
  char message[1024];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  ktm_warn(&parse->monitor, "%s: %s", parse->path, message);
}

ktm_buffer *ktm_parse_find_metadata(ktm_parse *parse, const char *name) {
  for (int i = 0; i < KTM_METADATA_BLOCKS; i++)
    if (strcmp(name, ktm_metadata_names[i]) == 0) return &parse->metadata[i];
  return NULL;
}

ktm_status ktm_parse_extend_metadata(ktm_parse *parse, ktm_buffer *block, const char *text,
                                     ktm_error *error) {
  if (block->size + strlen(text) > KTM_MAX_METADATA_BYTES)
    return ktm_fail(error, KTM_BAD_INPUT, "%s: %s is longer than %d bytes", parse->path,
                    ktm_metadata_names[block - parse->metadata], KTM_MAX_METADATA_BYTES);
  ktm_buffer_printf(block, "%s", text);
  return block->failed ? ktm_out_of_memory(error) : KTM_OK;
}

ktm_status ktm_parse_adopt_metadata(ktm_parse *parse, ktm_error *error) {
  if (!ktm_parse_is_ours(parse)) return KTM_OK;
  const char *card = parse->metadata[KTM_METADATA_CARD].data;
  ktm_error cause;
  if (ktm_sample_parse(parse->metadata[KTM_METADATA_SAMPLE].data, card ? card : "", &parse->sample,
                       &cause) != KTM_OK)
    return ktm_fail(error, cause.status, "%s: %s", parse->path, cause.message);
  parse->cross_section = (ktm_foreign_cross_section){.stated = parse->sample.info.normalisation};
  ktm_name_list_free(&parse->names);
  for (int i = 0; i < parse->sample.weights.count; i++)
    if (!ktm_name_list_add(&parse->names, parse->sample.weights.item[i]))
      return ktm_out_of_memory(error);
  return KTM_OK;
}

double ktm_parse_beam_energy(const ktm_parse *parse, size_t row) {
  const ktm_columns *at = &parse->record->at;
  const bool is_boosted =
      at->px[row] != 0 && ktm_parse_is_ours(parse) && ktm_sample_has_hadrons(&parse->sample.info);
  return is_boosted ? hypot(at->pz[row], at->mass[row]) : at->e[row];
}

void ktm_parse_declare_beams(ktm_parse *parse, const double id[2], const double energy[2]) {
  const ktm_beam_pair beams = {{ktm_to_integer(id[0]), ktm_to_integer(id[1])},
                               {energy[0], energy[1]}};
  ktm_sample_set_beams(&parse->sample, beams);
}

void ktm_parse_orient_beams(ktm_parse *parse, int32_t incoming_id, double pz) {
  const ktm_beam_pair beams = parse->sample.beams;
  if (beams.id[0] == beams.id[1] || pz == 0 || incoming_id != beams.id[pz > 0]) return;
  if (ktm_parse_is_learning(parse)) {
    parse->sample.beams =
        (ktm_beam_pair){{beams.id[1], beams.id[0]}, {beams.energy[1], beams.energy[0]}};
  } else if (!parse->warned_of_beams) {
    parse->warned_of_beams = true;
    ktm_parse_warn(
        parse, "the beams change direction in event %llu, but are taken to keep that of the first",
        (unsigned long long)parse->events_read + 1);
  }
}

ktm_status ktm_parse_expect_particles(ktm_parse *parse, int count, ktm_error *error) {
  if (count < 1 || count > KTM_MAX_PARTICLES)
    return ktm_lines_fail(parse->lines, error, "an event has 1 to %d particles, not %d",
                          KTM_MAX_PARTICLES, count);
  const bool added = ktm_record_add_rows(parse->record, KTM_PARTICLE_ROWS, (size_t)count);
  return added ? KTM_OK : ktm_out_of_memory(error);
}

bool ktm_take_momentum(const char **cursor, ktm_particle *particle) {
  ktm_momentum *p = &particle->momentum;
  return ktm_take_real(cursor, &p->px) && ktm_take_real(cursor, &p->py) &&
         ktm_take_real(cursor, &p->pz) && ktm_take_real(cursor, &p->e) &&
         ktm_take_real(cursor, &particle->mass);
}

bool ktm_take_hard_count(const char *cursor, ktm_parse *parse) {
  int32_t *count = &parse->record->at.hard_count[parse->record->at.count];
  return ktm_take_integer(&cursor, count) && *count >= 0 && *count <= KTM_MAX_PARTONS;
}

void ktm_parse_graph_fault(ktm_parse *parse, const char *format, ...) {
  if (parse->graph_fault.status != KTM_OK) return;
  char message[sizeof parse->graph_fault.message];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  const unsigned long long event = parse->events_read + 1;
  if (parse->lines)
    ktm_lines_record_error(parse->lines, &parse->graph_fault, "in event %llu, %s", event, message);
  else
    ktm_record_error(&parse->graph_fault, KTM_BAD_INPUT, "%s: in event %llu, %s", parse->path,
                     event, message);
}

ktm_status ktm_parse_end_graph(ktm_parse *parse,
                               ktm_status (*complete)(ktm_event_record *, ktm_error *),
                               ktm_error *error) {
  ktm_error cause;
  const ktm_status status =
      parse->graph_fault.status == KTM_OK ? complete(parse->record, &cause) : KTM_OK;
  if (status == KTM_FAILED) return ktm_out_of_memory(error);
  if (status != KTM_OK) ktm_parse_graph_fault(parse, "%s", cause.message);
  if (parse->graph_fault.status != KTM_OK) ktm_graph_drop(parse->record);
  return KTM_OK;
}

/* Other programs give the incoming particles after they have radiated. */
static void find_beams(ktm_parse *parse) {
  const ktm_columns *at = &parse->record->at;
  const ktm_rows particles = parse->record->open[KTM_PARTICLE_ROWS];
  const bool ours = ktm_parse_is_ours(parse);
  double *energy = at->beam_energy + 2 * at->count;
  for (size_t row = particles.first, found = 0; row < particles.first + particles.count; row++) {
    if (at->status[row] != KTM_LHE_INCOMING) continue;
    if (!ours) ktm_parse_orient_beams(parse, at->id[row], at->pz[row]);
    if (found < 2) energy[found++] = ktm_parse_beam_energy(parse, row);
  }
  if (!ours) memcpy(energy, parse->sample.beams.energy, sizeof parse->sample.beams.energy);
}

/* Files that we write have the one process 1. Another gets HepMC's name for it. */
ktm_status ktm_parse_end_les_houches(ktm_parse *parse, double process, ktm_error *error) {
  find_beams(parse);
  if (process != 1 && isfinite(process)) {
    static const char name[] = "signal_process_id";
    char text[KTM_NUMBER_ROOM];
    *ktm_put_integer(text, ktm_to_integer(process)) = '\0';
    if (!ktm_record_add_attribute(parse->record, 0, name, sizeof name - 1, text + 1))
      return ktm_out_of_memory(error);
  }
  return ktm_parse_end_graph(parse, ktm_graph_from_mothers, error);
}
