/* An event of HepMC2's text format, IO_GenEvent:
 *
 *   E number mpi scale alpha_s alpha process vertex vertices beam beam N seeds... N weights...
 *   N count "name"...
 *   U unit unit
 *   C pb error
 *   V barcode id x y z t orphans outgoing N weights...
 *   P barcode id px py pz E mass status theta phi end_vertex N (index tag)...
 *
 * A vertex is followed by its orphans, which come in from no vertex, and its outgoing particles.
 * What the record has no column for becomes the attribute that HepMC3 has for it. */
#include "host/io/hepmc_parse.h"
#include "host/io/weight_names.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
  int32_t beams[2];              /* barcodes */
  int32_t vertex, signal_vertex; /* the current one's, and that of the hard process */
  int32_t vertices_due;
  int64_t particles_due;
} event_progress;

/* The state's vertex_notes. Until the event ends, the column end_vertex holds barcodes. */
typedef struct {
  int32_t barcode, number;
} vertex_name;

static bool skip_words(const char **cursor, int count) {
  for (; count > 0; count--) {
    *cursor = ktm_skip_blanks(*cursor);
    if (!**cursor) return false;
    *cursor += strcspn(*cursor, " \t");
  }
  return true;
}

/* -1 stands for one that is not set. */
static bool take_optional(const char **cursor, double *value) {
  if (ktm_take_real(cursor, value) && *value >= 0) return true;
  const bool was_read = *value < 0;
  *value = 0;
  return was_read || skip_words(cursor, 1);
}

/* Keeps the next words, which the line has, unless they are one number that stands for none. */
static ktm_status keep_words(ktm_parse *parse, const char **cursor, int count, int32_t owner,
                             const char *name, double none, ktm_error *error) {
  const char *first = ktm_skip_blanks(*cursor), *rest = first;
  double value;
  if (!skip_words(cursor, count)) return ktm_hepmc_malformed(parse, error);
  if (count <= 0 || (count == 1 && ktm_take_real(&rest, &value) && value == none)) return KTM_OK;
  char *end = ktm_hepmc_writable(parse, *cursor);
  const char after = *end;
  *end = '\0';
  const ktm_status status = ktm_hepmc_add_attribute(parse, owner, name, first, error);
  *end = after;
  return status;
}

static ktm_status read_opening(ktm_parse *parse, const char *cursor, event_progress *progress,
                               ktm_error *error) {
  const ktm_columns *at = &parse->record->at;
  int32_t seeds, weights;
  if (!ktm_hepmc_begin_event(parse, &cursor)) return ktm_hepmc_malformed(parse, error);
  KTM_TRY(keep_words(parse, &cursor, 1, 0, "mpi", -1, error));
  if (!take_optional(&cursor, &at->scale[at->count]) ||
      !take_optional(&cursor, &at->alpha_s[at->count]) ||
      !take_optional(&cursor, &at->alpha[at->count]))
    return ktm_hepmc_malformed(parse, error);
  KTM_TRY(keep_words(parse, &cursor, 1, 0, "signal_process_id", 0, error));
  if ((!ktm_take_integer(&cursor, &progress->signal_vertex) && !skip_words(&cursor, 1)) ||
      !ktm_take_integer(&cursor, &progress->vertices_due) ||
      !ktm_take_integer(&cursor, &progress->beams[0]) ||
      !ktm_take_integer(&cursor, &progress->beams[1]) || !ktm_take_integer(&cursor, &seeds))
    return ktm_hepmc_malformed(parse, error);
  KTM_TRY(keep_words(parse, &cursor, seeds, 0, "random_states", NAN, error));
  if (!ktm_take_integer(&cursor, &weights)) return ktm_hepmc_malformed(parse, error);
  for (double value; ktm_take_real(&cursor, &value);)
    KTM_TRY(ktm_parse_append_weight(parse, value, error));
  const bool whole = ktm_parse_weight_count(parse) == weights && !*ktm_skip_blanks(cursor);
  return whole ? KTM_OK : ktm_hepmc_malformed(parse, error);
}

static ktm_status read_weight_names(ktm_parse *parse, const char *cursor, ktm_error *error) {
  bool is_first;
  KTM_TRY(ktm_hepmc_compare_names(parse, cursor, &is_first, error));
  if (!is_first) return KTM_OK;
  int32_t count;
  if (!ktm_take_integer(&cursor, &count)) return ktm_hepmc_malformed(parse, error);
  for (char *rest = ktm_hepmc_writable(parse, cursor); count > 0; count--) {
    char *opening = strchr(rest, '"'), *closing = opening ? strchr(opening + 1, '"') : NULL;
    if (!closing) return ktm_lines_fail(parse->lines, error, "expected a weight's name in quotes");
    *closing = '\0';
    KTM_TRY(ktm_parse_add_weight(parse, opening + 1, error));
    rest = closing + 1;
  }
  return KTM_OK;
}

static ktm_status read_vertex(ktm_parse *parse, const char *cursor, event_progress *progress,
                              ktm_error *error) {
  ktm_buffer *names = &((ktm_hepmc_state *)parse->state)->vertex_notes;
  const ktm_rows *vertices = &parse->record->open[KTM_VERTEX_ROWS];
  if (vertices->count == KTM_MAX_VERTICES)
    return ktm_lines_fail(parse->lines, error, "an event has at most %d vertices",
                          KTM_MAX_VERTICES);
  if (!ktm_take_integer(&cursor, &progress->vertex)) return ktm_hepmc_malformed(parse, error);
  const size_t row = vertices->first + vertices->count;
  const vertex_name name = {progress->vertex, (int32_t)vertices->count + 1};
  ktm_buffer_append(names, &name, sizeof name);
  if (names->failed || !ktm_record_add_vertices(parse->record, 1)) return ktm_out_of_memory(error);
  const char *numbers = cursor;
  if (!ktm_take_integer(&numbers, &parse->record->at.vertex_status[row]) ||
      !ktm_hepmc_take_position(&numbers, parse, row))
    ktm_parse_graph_fault(parse, "vertex %d has no valid status and position", name.barcode);
  int32_t orphans, outgoing, weights;
  if (!skip_words(&cursor, 5) || !ktm_take_integer(&cursor, &orphans) ||
      !ktm_take_integer(&cursor, &outgoing) || progress->vertices_due-- <= 0)
    return ktm_hepmc_malformed(parse, error);
  progress->particles_due += (int64_t)orphans + outgoing;
  if (!ktm_take_integer(&cursor, &weights) || !*cursor) return KTM_OK;
  return ktm_hepmc_add_attribute(parse, -name.number, "weights", ktm_skip_blanks(cursor), error);
}

static ktm_status read_flows(ktm_parse *parse, const char *cursor, int32_t owner,
                             ktm_particle *particle, ktm_error *error) {
  int32_t flows, index, tag;
  if (!ktm_take_integer(&cursor, &flows)) return ktm_hepmc_malformed(parse, error);
  for (; flows > 0; flows--) {
    if (!ktm_take_integer(&cursor, &index) || !ktm_take_integer(&(const char *){cursor}, &tag))
      return ktm_hepmc_malformed(parse, error);
    if (index == 1 || index == 2) {
      ktm_take_integer(&cursor, index == 1 ? &particle->colour : &particle->anticolour);
      continue;
    }
    char name[KTM_NUMBER_ROOM];
    snprintf(name, sizeof name, "flow%d", index);
    KTM_TRY(keep_words(parse, &cursor, 1, owner, name, NAN, error));
  }
  return *ktm_skip_blanks(cursor) ? ktm_hepmc_malformed(parse, error) : KTM_OK;
}

static ktm_status read_particle(ktm_parse *parse, const char *cursor, event_progress *progress,
                                ktm_error *error) {
  ktm_event_record *record = parse->record;
  const ktm_rows before = record->open[KTM_PARTICLE_ROWS];
  const int32_t number = (int32_t)before.count + 1;
  ktm_particle particle = {0};
  int32_t barcode, status, end_vertex;
  if (!ktm_take_integer(&cursor, &barcode) || !ktm_take_integer(&cursor, &particle.id) ||
      !ktm_take_momentum(&cursor, &particle) || !ktm_take_integer(&cursor, &status))
    return ktm_hepmc_malformed(parse, error);
  KTM_TRY(keep_words(parse, &cursor, 1, number, "theta", 0, error));
  KTM_TRY(keep_words(parse, &cursor, 1, number, "phi", 0, error));
  if (!ktm_take_integer(&cursor, &end_vertex)) return ktm_hepmc_malformed(parse, error);
  KTM_TRY(read_flows(parse, cursor, number, &particle, error));
  if (number > KTM_MAX_PARTICLES)
    return ktm_lines_fail(parse->lines, error, "an event has at most %d particles",
                          KTM_MAX_PARTICLES);
  if (!ktm_record_add_rows(record, KTM_PARTICLE_ROWS, 1)) return ktm_out_of_memory(error);
  const bool is_orphan = end_vertex == progress->vertex;
  const size_t row = before.first + before.count;
  ktm_beam_sign sign = is_orphan ? KTM_WITHOUT_PARENT : KTM_NO_BEAM;
  if (barcode == progress->beams[0] || barcode == progress->beams[1]) sign = KTM_NAMED_AS_BEAM;
  ktm_hepmc_set_particle(parse, row, &particle, status, sign);
  record->at.vertex[row] = is_orphan ? 0 : (int32_t)record->open[KTM_VERTEX_ROWS].count;
  record->at.end_vertex[row] = end_vertex;
  progress->particles_due--;
  return KTM_OK;
}

/* With zeros for the numbers that HepMC3 has added, unless all are 0. */
static ktm_status keep_line(ktm_parse *parse, const char *cursor, const char *name, int numbers,
                            ktm_error *error) {
  if (!cursor[strspn(cursor, " \t0.e+-")]) return KTM_OK;
  ktm_buffer text = {0};
  ktm_buffer_printf(&text, "%s", ktm_skip_blanks(cursor));
  for (; numbers > 0; numbers--)
    if (!skip_words(&cursor, 1)) ktm_buffer_printf(&text, " 0");
  const ktm_status status = text.failed ? ktm_out_of_memory(error)
                                        : ktm_hepmc_add_attribute(parse, 0, name, text.data, error);
  ktm_buffer_free(&text);
  return status;
}

/* HepMC3 has two counts of events after it, and then one for each further weight. */
static ktm_status read_cross_section(ktm_parse *parse, const char *cursor, ktm_error *error) {
  const char *pair = ktm_skip_blanks(cursor);
  if (!ktm_hepmc_take_cross_section(&cursor, parse->state)) return KTM_OK;
  ktm_buffer text = {0};
  ktm_buffer_append(&text, pair, (size_t)(cursor - pair));
  ktm_buffer_printf(&text, " -1 -1");
  for (int i = 1; i < ktm_parse_weight_count(parse); i++)
    ktm_buffer_printf(&text, " %.*s", (int)(cursor - pair), pair);
  const ktm_status status =
      text.failed ? ktm_out_of_memory(error)
                  : ktm_hepmc_add_attribute(parse, 0, "GenCrossSection", text.data, error);
  ktm_buffer_free(&text);
  return status;
}

static ktm_status read_line(ktm_parse *parse, const char *line, event_progress *progress,
                            ktm_error *error) {
  if (ktm_take_word(&line, "P")) return read_particle(parse, line, progress, error);
  if (ktm_take_word(&line, "V")) return read_vertex(parse, line, progress, error);
  if (ktm_take_word(&line, "N")) return read_weight_names(parse, line, error);
  if (ktm_take_word(&line, "C")) return read_cross_section(parse, line, error);
  if (ktm_take_word(&line, "F")) return keep_line(parse, line, "GenPdfInfo", 9, error);
  if (ktm_take_word(&line, "H")) return keep_line(parse, line, "GenHeavyIon", 14, error);
  const bool known = ktm_take_word(&line, "U") ? ktm_hepmc_take_units(line, parse) : *line == '#';
  return known ? KTM_OK : ktm_hepmc_malformed(parse, error);
}

static int by_barcode(const void *a, const void *b) {
  const int32_t first = ((const vertex_name *)a)->barcode,
                second = ((const vertex_name *)b)->barcode;
  return (first > second) - (first < second);
}

/* 0 if there is none. */
static int32_t vertex_number(const vertex_name *names, size_t count, int32_t barcode) {
  const vertex_name *found = count && barcode ? bsearch(&(vertex_name){.barcode = barcode}, names,
                                                        count, sizeof *names, by_barcode)
                                              : NULL;
  return found ? found->number : 0;
}

static ktm_status number_vertices(ktm_parse *parse, int32_t signal_vertex, ktm_error *error) {
  vertex_name *names = (vertex_name *)((ktm_hepmc_state *)parse->state)->vertex_notes.data;
  const size_t count = parse->record->open[KTM_VERTEX_ROWS].count;
  const ktm_rows particles = parse->record->open[KTM_PARTICLE_ROWS];
  int32_t *end = parse->record->at.end_vertex + particles.first;
  if (count > 0) qsort(names, count, sizeof *names, by_barcode);
  for (size_t i = 1; i < count; i++)
    if (names[i].barcode == names[i - 1].barcode)
      ktm_parse_graph_fault(parse, "two vertices have the barcode %d", names[i].barcode);
  for (size_t i = 0; i < particles.count; i++) {
    const int32_t barcode = end[i];
    end[i] = vertex_number(names, count, barcode);
    if (barcode && !end[i])
      ktm_parse_graph_fault(parse, "a particle ends in vertex %d, which is missing", barcode);
  }
  const int32_t signal = vertex_number(names, count, signal_vertex);
  if (!signal) return KTM_OK;
  char text[KTM_NUMBER_ROOM];
  *ktm_put_integer(text, -signal) = '\0';
  return ktm_hepmc_add_attribute(parse, 0, "signal_process_vertex", text + 1, error);
}

ktm_status ktm_hepmc2_read_event(ktm_parse *parse, const char *line, ktm_error *error) {
  ktm_hepmc_state *hepmc = parse->state;
  event_progress progress = {0};
  KTM_TRY(read_opening(parse, line, &progress, error));
  /* An event without particles ends only where the next begins. */
  const bool is_empty = progress.vertices_due == 0;
  while (is_empty || progress.vertices_due > 0 || progress.particles_due > 0) {
    KTM_TRY(ktm_hepmc_next_line(parse, &line, error));
    if (!line || ktm_lines_unterminated(parse->lines)) return ktm_parse_cut_off(parse, error);
    hepmc->unread = *line == 'E' || strncmp(line, "HepMC", 5) == 0;
    if (hepmc->unread && is_empty) break;
    if (hepmc->unread)
      return ktm_lines_fail(parse->lines, error, "the event before lacks vertices or particles");
    KTM_TRY(read_line(parse, line, &progress, error));
  }
  if (hepmc->gev == 0 && parse->events_read == 0)
    ktm_parse_warn(parse, "it states no units, so GeV is assumed");
  KTM_TRY(number_vertices(parse, progress.signal_vertex, error));
  return ktm_hepmc_end_event(parse, error);
}
