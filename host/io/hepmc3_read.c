/* An event of HepMC3's text format, Asciiv3 (arXiv:1912.08005):
 *
 *   E number vertices particles [@ x y z t]
 *   U unit unit
 *   W weights...
 *   A owner name value
 *   V -number status [incoming,...] [@ x y z t]
 *   P number parent id px py pz E mass status
 *
 * A parent is minus a vertex's number, 0 for none, or a particle. That particle's end vertex may
 * have no line: such vertices take the free numbers, in the order in which they are first met. */
#include "host/io/hepmc_attributes.h"
#include "host/io/hepmc_parse.h"

#include <stdlib.h>

/* The event's progress. Until it ends, the column `vertex` holds the parents. */
typedef struct {
  int32_t vertices, announced, seen;
  ktm_event_attributes attributes;
  struct particle_note {
    ktm_particle_attributes attributes;
    int32_t end_vertex;
  } * particles;
  bool *has_line; /* by a vertex's number */
} event_progress;

/* The numbers of accepted and of tried events follow the first weight's. */
static void take_cross_sections(const char *cursor, ktm_hepmc_state *hepmc) {
  double events;
  hepmc->cross_sections.size = 0;
  bool goes_on = ktm_hepmc_take_cross_section(&cursor, hepmc) && ktm_take_real(&cursor, &events) &&
                 ktm_take_real(&cursor, &events);
  while (goes_on)
    goes_on = ktm_hepmc_take_cross_section(&cursor, hepmc);
}

static bool states_normalisation(ktm_parse *parse, const char *cursor) {
  const ktm_buffer *list = &((ktm_hepmc_state *)parse->state)->cross_sections;
  ktm_hepmc_take_cross_section(&cursor, parse->state);
  const double pb = parse->sample.info.normalisation.pb;
  return list->size > 0 &&
         fabs(((const ktm_cross_section *)list->data)->pb - pb) <= 1e-11 * fabs(pb);
}

/* What our writer would add again to one of our files is not kept. */
static ktm_status read_event_attribute(ktm_parse *parse, const ktm_attribute *attribute,
                                       event_progress *progress, ktm_error *error) {
  const bool ours = ktm_parse_is_ours(parse);
  bool written_again = ktm_take_event_attribute(attribute, &progress->attributes) && ours;
  if (strcmp(attribute->name, "GenCrossSection") == 0) {
    if (ours)
      written_again = states_normalisation(parse, attribute->value);
    else
      take_cross_sections(attribute->value, parse->state);
  } else if (ours && strcmp(attribute->name, "partons") == 0) {
    if (ktm_take_hard_count(attribute->value, parse)) return KTM_OK;
    return ktm_lines_fail(parse->lines, error, "cannot read '%.40s' as a number of partons",
                          attribute->value);
  }
  if (written_again) return KTM_OK;
  return ktm_hepmc_add_attribute(parse, 0, attribute->name, attribute->value, error);
}

/* Most attributes are colours, spelled as our writer does. Those need no text. */
static bool take_plain_flow(const char *cursor, ktm_particle_attributes *particle, bool *is_flow) {
  const bool is_colour = ktm_take_word(&cursor, "flow1");
  *is_flow = is_colour || ktm_take_word(&cursor, "flow2");
  const char *text = cursor;
  if (!*is_flow ||
      !ktm_take_integer(&cursor, is_colour ? &particle->colour : &particle->anticolour))
    return false;
  *is_flow = false;
  return text[1] != '0' && !text[1 + strspn(text + 1, "0123456789")];
}

static ktm_status read_attribute(ktm_parse *parse, const char *cursor, event_progress *progress,
                                 ktm_error *error) {
  ktm_attribute attribute;
  if (!ktm_take_integer(&cursor, &attribute.owner)) return ktm_hepmc_malformed(parse, error);
  const bool of_particle = attribute.owner > 0 && attribute.owner <= progress->announced;
  ktm_particle_attributes *particle =
      of_particle ? &progress->particles[attribute.owner - 1].attributes : NULL;
  bool is_unreadable = false, is_metadata = false;
  if (particle && take_plain_flow(cursor, particle, &is_unreadable)) return KTM_OK;
  if (is_unreadable) return ktm_hepmc_malformed(parse, error);
  if (attribute.owner == 0 && ktm_parse_is_ours(parse))
    KTM_TRY(ktm_hepmc_read_metadata(parse, cursor, &is_metadata, error));
  char *rest = ktm_hepmc_writable(parse, ktm_skip_blanks(cursor));
  if (is_metadata || !*rest) return KTM_OK;
  attribute.name = strsep(&rest, " \t");
  attribute.value = rest ? ktm_hepmc_unescape(rest) : "";
  if (attribute.owner == 0) return read_event_attribute(parse, &attribute, progress, error);
  if (particle) ktm_take_particle_attribute(&attribute, particle);
  return ktm_hepmc_add_attribute(parse, attribute.owner, attribute.name, attribute.value, error);
}

static bool take_particle(const char *cursor, ktm_parse *parse, event_progress *progress) {
  ktm_particle p = {0};
  int32_t number, parent, status;
  if (!ktm_take_integer(&cursor, &number) || !ktm_take_integer(&cursor, &parent) ||
      !ktm_take_integer(&cursor, &p.id) || !ktm_take_momentum(&cursor, &p) ||
      !ktm_take_integer(&cursor, &status) || *ktm_skip_blanks(cursor) ||
      number != progress->seen + 1)
    return false;
  const size_t row = parse->record->open[KTM_PARTICLE_ROWS].first + (size_t)progress->seen++;
  ktm_hepmc_set_particle(parse, row, &p, status, parent == 0 ? KTM_WITHOUT_PARENT : KTM_NO_BEAM);
  parse->record->at.vertex[row] = parent;
  if (parent > progress->announced || parent < -progress->vertices)
    ktm_parse_graph_fault(
        parse, "particle %d has the parent %d, but there are %d particles and %d vertices", number,
        parent, progress->announced, progress->vertices);
  return true;
}

/* The library's reader passes over a 0. */
static bool take_incoming(const char **cursor, int32_t vertex, ktm_parse *parse,
                          event_progress *progress) {
  const char *text = ktm_skip_blanks(*cursor);
  if (*text != '[') return false;
  for (text = ktm_skip_blanks(text + 1); *text != ']';
       text = ktm_skip_blanks(text + (*text == ','))) {
    char *end;
    const long number = strtol(text, &end, 10);
    if (end == text) return false;
    text = ktm_skip_blanks(end);
    if (number == 0) continue;
    if (number < 0 || number > progress->announced) {
      ktm_parse_graph_fault(parse, "particle %ld comes into vertex %d, but there are %d particles",
                            number, -vertex, progress->announced);
      continue;
    }
    int32_t *end_vertex = &progress->particles[number - 1].end_vertex;
    if (*end_vertex && *end_vertex != vertex)
      ktm_parse_graph_fault(parse, "particle %ld ends both in vertex %d and in vertex %d", number,
                            -*end_vertex, -vertex);
    *end_vertex = vertex;
  }
  *cursor = text + 1;
  return true;
}

static bool take_vertex(const char *cursor, ktm_parse *parse, event_progress *progress) {
  int32_t id;
  if (!ktm_take_integer(&cursor, &id)) return false;
  if (id >= 0 || id < -progress->vertices) {
    ktm_parse_graph_fault(parse, "there is a vertex %d, but %d vertices are announced", id,
                          progress->vertices);
    return true;
  }
  if (progress->has_line[-id]) ktm_parse_graph_fault(parse, "vertex %d is given twice", id);
  progress->has_line[-id] = true;
  const size_t row = parse->record->open[KTM_VERTEX_ROWS].first + (size_t)(-id - 1);
  if (!ktm_take_integer(&cursor, &parse->record->at.vertex_status[row]) ||
      !take_incoming(&cursor, -id, parse, progress))
    return false;
  if (ktm_take_word(&cursor, "@") && !ktm_hepmc_take_position(&cursor, parse, row)) return false;
  return !*ktm_skip_blanks(cursor);
}

static ktm_status read_weights(ktm_parse *parse, const char *cursor, ktm_error *error) {
  parse->weights.size = 0;
  for (double value; ktm_take_real(&cursor, &value);)
    KTM_TRY(ktm_parse_append_weight(parse, value, error));
  return *ktm_skip_blanks(cursor) ? ktm_hepmc_malformed(parse, error) : KTM_OK;
}

static ktm_status read_line(ktm_parse *parse, const char *line, event_progress *progress,
                            ktm_error *error) {
  bool known = true;
  if (ktm_take_word(&line, "P")) {
    known = progress->seen < progress->announced && take_particle(line, parse, progress);
  } else if (ktm_take_word(&line, "A")) {
    return read_attribute(parse, line, progress, error);
  } else if (ktm_take_word(&line, "V")) {
    if (!take_vertex(line, parse, progress))
      ktm_parse_graph_fault(parse, "cannot read the line 'V%.160s'", line);
  } else if (ktm_take_word(&line, "W")) {
    return read_weights(parse, line, error);
  } else {
    known = ktm_take_word(&line, "U") ? ktm_hepmc_take_units(line, parse) : *line == '#';
  }
  return known ? KTM_OK : ktm_hepmc_malformed(parse, error);
}

static bool goes_on_with_event(const char *line) {
  return ktm_take_word(&line, "V") || *line == '#' ||
         (ktm_take_word(&line, "A") && ktm_take_integer(&line, &(int32_t){0}));
}

/* Vertices and attributes may follow the last particle. The event is whole whatever comes. */
static ktm_status read_last_lines(ktm_parse *parse, event_progress *progress, ktm_error *error) {
  ktm_hepmc_state *hepmc = parse->state;
  for (;;) {
    const char *line;
    ktm_error fault;
    if (ktm_hepmc_next_line(parse, &line, &fault) != KTM_OK) {
      hepmc->late_fault = fault;
      return KTM_OK;
    }
    hepmc->unread = !line || ktm_lines_unterminated(parse->lines) || !goes_on_with_event(line);
    if (hepmc->unread) return KTM_OK;
    KTM_TRY(read_line(parse, line, progress, error));
  }
}

/* Turns the parents into vertices. */
static void link_particles(ktm_parse *parse, event_progress *progress) {
  const ktm_columns *at = &parse->record->at;
  const size_t first = parse->record->open[KTM_PARTICLE_ROWS].first;
  int32_t *vertex = at->vertex + first, last_taken = 0;
  for (int32_t i = 0; i < progress->announced; i++) {
    if (vertex[i] <= 0) {
      vertex[i] = -vertex[i];
      if (vertex[i] && !progress->has_line[vertex[i]])
        ktm_parse_graph_fault(parse, "particle %d comes from vertex %d, which is missing", i + 1,
                              -vertex[i]);
      continue;
    }
    int32_t *end_vertex = &progress->particles[vertex[i] - 1].end_vertex;
    while (!*end_vertex && last_taken < progress->vertices)
      if (!progress->has_line[++last_taken]) *end_vertex = last_taken;
    if (!*end_vertex)
      ktm_parse_graph_fault(parse, "there are more vertices than the %d that are announced",
                            progress->vertices);
    vertex[i] = *end_vertex;
  }
}

static void complete_columns(ktm_parse *parse, event_progress *progress) {
  const ktm_columns *at = &parse->record->at;
  at->scale[at->count] = progress->attributes.scale;
  at->alpha_s[at->count] = progress->attributes.alpha_s;
  at->alpha[at->count] = progress->attributes.alpha;
  if (parse->graph_fault.status == KTM_OK) link_particles(parse, progress);
  size_t row = parse->record->open[KTM_PARTICLE_ROWS].first;
  for (int32_t i = 0; i < progress->announced; i++, row++) {
    ktm_particle_attributes *stated = &progress->particles[i].attributes;
    ktm_settle_colours(at->id[row], stated);
    at->colour[row] = stated->colour;
    at->anticolour[row] = stated->anticolour;
    at->spin[row] = stated->spin;
    at->lifetime[row] = stated->lifetime;
    at->end_vertex[row] = progress->particles[i].end_vertex;
  }
}

static void take_origin(const char *cursor, ktm_parse *parse) {
  double *origin = parse->record->at.origin + 4 * parse->record->at.count;
  if (!ktm_take_word(&cursor, "@")) return;
  for (int i = 0; i < 4; i++)
    if (!ktm_take_real(&cursor, &origin[i]))
      ktm_parse_graph_fault(parse, "the event's position is not four numbers");
}

static ktm_status read_opening(ktm_parse *parse, const char *cursor, event_progress *progress,
                               ktm_error *error) {
  ktm_hepmc_state *hepmc = parse->state;
  if (!ktm_hepmc_begin_event(parse, &cursor) || !ktm_take_integer(&cursor, &progress->vertices) ||
      !ktm_take_integer(&cursor, &progress->announced))
    return ktm_hepmc_malformed(parse, error);
  if (progress->announced != 0)
    KTM_TRY(ktm_parse_expect_particles(parse, progress->announced, error));
  if (progress->vertices < 0 || progress->vertices > KTM_MAX_VERTICES) {
    ktm_parse_graph_fault(parse, "%d vertices are announced, not 0 to %d", progress->vertices,
                          KTM_MAX_VERTICES);
    progress->vertices = 0;
  }
  take_origin(cursor, parse);
  const size_t particles = (size_t)progress->announced, vertices = (size_t)progress->vertices;
  progress->particles =
      ktm_buffer_reserve(&hepmc->particle_notes, particles * sizeof *progress->particles);
  progress->has_line = ktm_buffer_reserve(&hepmc->vertex_notes, (vertices + 1) * sizeof(bool));
  if (!progress->particles || !progress->has_line ||
      !ktm_record_add_vertices(parse->record, vertices))
    return ktm_out_of_memory(error);
  memset(progress->has_line, 0, (vertices + 1) * sizeof(bool));
  for (size_t i = 0; i < particles; i++)
    progress->particles[i] = (struct particle_note){.attributes = KTM_NO_PARTICLE_ATTRIBUTES};
  return KTM_OK;
}

ktm_status ktm_hepmc3_read_event(ktm_parse *parse, const char *line, ktm_error *error) {
  ktm_hepmc_state *hepmc = parse->state;
  event_progress progress = {0};
  KTM_TRY(read_opening(parse, line, &progress, error));
  /* An event without particles ends only where the next begins. */
  const bool is_empty = progress.announced == 0;
  while (is_empty || progress.seen < progress.announced) {
    KTM_TRY(ktm_hepmc_next_line(parse, &line, error));
    if (!line || ktm_lines_unterminated(parse->lines)) return ktm_parse_cut_off(parse, error);
    hepmc->unread = *line == 'E' || *line == 'H';
    if (hepmc->unread && is_empty) break;
    if (hepmc->unread)
      return ktm_lines_fail(parse->lines, error, "the event before has %d of its %d particles",
                            progress.seen, progress.announced);
    KTM_TRY(read_line(parse, line, &progress, error));
  }
  KTM_TRY(read_last_lines(parse, &progress, error));
  complete_columns(parse, &progress);
  return ktm_hepmc_end_event(parse, error);
}
