#include "host/io/hepmc_parse.h"

#include "host/event/event_graph.h"
#include "host/io/hepmc_units.h"
#include "host/io/weight_names.h"

#include <stdlib.h>
#include <strings.h>

ktm_status ktm_hepmc_next_line(ktm_parse *parse, const char **line, ktm_error *error) {
  ktm_hepmc_state *hepmc = parse->state;
  if (hepmc->late_fault.status != KTM_OK)
    return ktm_fail(error, hepmc->late_fault.status, "%s", hepmc->late_fault.message);
  while (!hepmc->unread) {
    KTM_TRY(ktm_lines_next(parse->lines, &hepmc->line, error));
    hepmc->unread = !hepmc->line || *ktm_skip_blanks(hepmc->line);
  }
  hepmc->unread = false;
  *line = hepmc->line ? ktm_skip_blanks(hepmc->line) : NULL;
  return KTM_OK;
}

ktm_status ktm_hepmc_malformed(const ktm_parse *parse, ktm_error *error) {
  const ktm_hepmc_state *hepmc = parse->state;
  return ktm_lines_fail(parse->lines, error, "cannot read the line '%.160s'", hepmc->line);
}

char *ktm_hepmc_writable(const ktm_parse *parse, const char *cursor) {
  const ktm_hepmc_state *hepmc = parse->state;
  return hepmc->line + (cursor - hepmc->line);
}

ktm_status ktm_hepmc_compare_names(ktm_parse *parse, const char *line, bool *is_first,
                                   ktm_error *error) {
  ktm_buffer *first = &((ktm_hepmc_state *)parse->state)->names_line;
  *is_first = !first->data && parse->events_read == 0;
  if (*is_first) ktm_buffer_printf(first, "%s", line);
  if (first->failed) return ktm_out_of_memory(error);
  if (first->data ? strcmp(first->data, line) == 0 : parse->names.count == 1) return KTM_OK;
  return ktm_lines_fail(parse->lines, error, "the names of the weights change here");
}

char *ktm_hepmc_unescape(char *text) {
  char *out = strchr(text, '\\');
  if (!out) return text;
  for (const char *in = out; *in; in++) {
    bool escaped = *in == '\\' && in[1];
    in += escaped;
    *out++ = (char)(escaped && *in == '|' ? '\n' : *in);
  }
  *out = '\0';
  return text;
}

ktm_status ktm_hepmc_read_metadata(ktm_parse *parse, const char *cursor, bool *found,
                                   ktm_error *error) {
  for (int i = 0; i < KTM_METADATA_BLOCKS; i++) {
    *found = ktm_take_word(&cursor, ktm_metadata_names[i]);
    if (!*found) continue;
    /* The sample is settled by the header. */
    if (i == KTM_METADATA_SAMPLE && parse->sample.weights.count > 0) return KTM_OK;
    char *text = ktm_hepmc_writable(parse, cursor + (*cursor != '\0'));
    parse->metadata[i].size = 0;
    return ktm_parse_extend_metadata(parse, &parse->metadata[i], ktm_hepmc_unescape(text), error);
  }
  return KTM_OK;
}

/* The final state needs no unit of length. */
static void take_length_unit(const char *cursor, ktm_parse *parse) {
  ktm_hepmc_state *hepmc = parse->state;
  cursor = ktm_skip_blanks(cursor);
  hepmc->mm = strncasecmp(cursor, "CM", 2) == 0 ? 10 : 1;
  if (hepmc->mm == 1 && *cursor && strncasecmp(cursor, "MM", 2) != 0)
    ktm_parse_graph_fault(parse, "the unit of length is '%.20s', not MM or CM", cursor);
}

/* The standard has only the first two. */
bool ktm_hepmc_take_units(const char *cursor, ktm_parse *parse) {
  ktm_hepmc_state *hepmc = parse->state;
  static const struct {
    const char *name;
    double gev;
  } units[] = {{"GEV", 1}, {"MEV", 1e-3}, {"KEV", 1e-6}, {"EV", 1e-9}, {"TEV", 1e3}};
  cursor = ktm_skip_blanks(cursor);
  const size_t length = strcspn(cursor, " \t");
  for (size_t i = 0; i < sizeof units / sizeof *units; i++) {
    if (length != strlen(units[i].name) || strncasecmp(cursor, units[i].name, length) != 0)
      continue;
    hepmc->gev = units[i].gev;
    take_length_unit(cursor + length, parse);
    return true;
  }
  return false;
}

/* A number that cannot be read ("nan") is as good as absent. */
bool ktm_hepmc_take_cross_section(const char **cursor, ktm_hepmc_state *hepmc) {
  ktm_cross_section stated = {0};
  if (!ktm_take_real(cursor, &stated.pb)) return false;
  const bool whole = ktm_take_real(cursor, &stated.error_pb);
  if (!whole) stated.error_pb = 0;
  ktm_buffer_append(&hepmc->cross_sections, &stated, sizeof stated);
  return whole;
}

/* The library pads a single cross section with zeros, whichever weight is the nominal one. */
void ktm_hepmc_state_cross_section(ktm_parse *parse) {
  ktm_buffer *list = &((ktm_hepmc_state *)parse->state)->cross_sections;
  const ktm_cross_section *stated = (const ktm_cross_section *)list->data;
  const int count = (int)(list->size / sizeof *stated), nominal = parse->nominal;
  if (count == 0) return;
  ktm_foreign_state_total(&parse->cross_section,
                          stated[nominal < count && stated[nominal].pb != 0 ? nominal : 0]);
  list->size = 0;
}

bool ktm_hepmc_begin_event(ktm_parse *parse, const char **cursor) {
  ktm_hepmc_state *hepmc = parse->state;
  const char *text = *cursor;
  char *end;
  double number;
  if (!ktm_take_real(cursor, &number)) return false;
  /* A double has no room for every large one. */
  const int64_t whole = strtoll(text, &end, 10);
  if (fabs(number) < 0x1p63)
    parse->record->at.number[parse->record->at.count] = end == *cursor ? whole : (int64_t)number;
  hepmc->beam_signs[0] = hepmc->beam_signs[1] = KTM_NO_BEAM;
  hepmc->particle_notes.size = hepmc->vertex_notes.size = 0;
  return true;
}

void ktm_hepmc_set_particle(ktm_parse *parse, size_t row, const ktm_particle *particle,
                            int32_t status, ktm_beam_sign sign) {
  ktm_hepmc_state *hepmc = parse->state;
  ktm_record_set_particle(&parse->record->at, row, particle, status);
  if (status == KTM_STATUS_FINAL) return;
  if (status == KTM_STATUS_BEAM && sign < KTM_OF_BEAM_STATUS) sign = KTM_OF_BEAM_STATUS;
  const int weaker = hepmc->beam_signs[1] < hepmc->beam_signs[0];
  if (sign <= hepmc->beam_signs[weaker]) return;
  hepmc->beams[weaker] = row;
  hepmc->beam_signs[weaker] = sign;
}

bool ktm_hepmc_take_position(const char **cursor, ktm_parse *parse, size_t vertex_row) {
  const ktm_columns *at = &parse->record->at;
  at->vertex_has_position[vertex_row] = true;
  return ktm_take_real(cursor, &at->vertex_x[vertex_row]) &&
         ktm_take_real(cursor, &at->vertex_y[vertex_row]) &&
         ktm_take_real(cursor, &at->vertex_z[vertex_row]) &&
         ktm_take_real(cursor, &at->vertex_t[vertex_row]);
}

ktm_status ktm_hepmc_add_attribute(ktm_parse *parse, int32_t owner, const char *name,
                                   const char *value, ktm_error *error) {
  const char *fault = ktm_attribute_fault(name, value);
  if (parse->record->open[KTM_ATTRIBUTE_BYTES].count > KTM_MAX_ATTRIBUTE_BYTES)
    fault = "those before it take more than 64 MiB";
  if (fault)
    ktm_parse_graph_fault(parse, "the attribute '%.60s' is refused: %s", name, fault);
  else if (!ktm_record_add_attribute(parse->record, owner, name, strlen(name), value))
    return ktm_out_of_memory(error);
  return KTM_OK;
}

/* Massless beams along z that carry the final state's energy and momentum. */
static ktm_beam_pair beams_of_final_state(const ktm_event_record *record) {
  const ktm_columns *at = &record->at;
  const ktm_rows particles = record->open[KTM_PARTICLE_ROWS];
  ktm_beam_pair beams = {.id = {0}};
  for (size_t row = particles.first; row < particles.first + particles.count; row++) {
    if (at->status[row] != KTM_STATUS_FINAL) continue;
    beams.energy[0] += (at->e[row] + at->pz[row]) / 2;
    beams.energy[1] += (at->e[row] - at->pz[row]) / 2;
  }
  return beams;
}

static ktm_beam_pair beams_in_rows(const ktm_parse *parse, const size_t rows[2]) {
  const ktm_columns *at = &parse->record->at;
  const int first = at->pz[rows[1]] > at->pz[rows[0]];
  const size_t a = rows[first], b = rows[!first];
  return (ktm_beam_pair){{at->id[a], at->id[b]},
                         {ktm_parse_beam_energy(parse, a), ktm_parse_beam_energy(parse, b)}};
}

static void find_beams(ktm_parse *parse) {
  const ktm_hepmc_state *hepmc = parse->state;
  const ktm_columns *at = &parse->record->at;
  const bool found = hepmc->beam_signs[0] != KTM_NO_BEAM && hepmc->beam_signs[1] != KTM_NO_BEAM;
  const ktm_beam_pair beams =
      found ? beams_in_rows(parse, hepmc->beams) : beams_of_final_state(parse->record);
  memcpy(at->beam_energy + 2 * at->count, beams.energy, sizeof beams.energy);
  if (!ktm_parse_is_learning(parse)) {
    if (found) ktm_parse_orient_beams(parse, beams.id[0], 1);
    return;
  }
  ktm_sample_set_beams(&parse->sample, beams);
  if (!found)
    ktm_parse_warn(parse,
                   "its first event has no two beams, so their energies are taken from the "
                   "final state: %g and %g GeV",
                   beams.energy[0], beams.energy[1]);
}

static ktm_status end_weights(ktm_parse *parse, ktm_error *error) {
  if (ktm_parse_is_learning(parse)) parse->hepmc_unweighted = parse->weights.size == 0;
  if (parse->weights.size == 0) KTM_TRY(ktm_parse_append_weight(parse, 1, error));
  const int count = ktm_parse_weight_count(parse);
  if (ktm_parse_is_learning(parse) && parse->names.count == 0)
    for (int i = 0; i < count; i++)
      KTM_TRY(ktm_parse_add_weight(parse, NULL, error));
  if (count != parse->names.count)
    return ktm_lines_fail(parse->lines, error, "the event has %d weights, but the file has %d",
                          count, parse->names.count);
  return ktm_parse_is_learning(parse) ? ktm_parse_settle_weights(parse, error) : KTM_OK;
}

ktm_status ktm_hepmc_end_event(ktm_parse *parse, ktm_error *error) {
  const ktm_hepmc_state *hepmc = parse->state;
  ktm_error cause;
  const ktm_status status = ktm_hepmc_convert_units(parse->record, hepmc->gev > 0 ? hepmc->gev : 1,
                                                    hepmc->mm > 0 ? hepmc->mm : 1, &cause);
  if (status == KTM_FAILED) return ktm_out_of_memory(error);
  if (status != KTM_OK) return ktm_lines_fail(parse->lines, error, "%s", cause.message);
  KTM_TRY(ktm_parse_end_graph(parse, ktm_graph_from_vertices, error));
  find_beams(parse);
  KTM_TRY(end_weights(parse, error));
  ktm_hepmc_state_cross_section(parse);
  return KTM_OK;
}
