/* An event of HepMC2's text format, IO_GenEvent:
 *
 *   E number mpi scale alpha_s alpha process vertex vertices beam beam N seeds... N weights...
 *   N count "name"...
 *   U unit unit
 *   C pb error
 *   V barcode id x y z t orphans outgoing N weights...
 *   P barcode id px py pz E mass status theta phi end_vertex N (index tag)...
 *
 * A vertex is followed by its orphans, which come in from no vertex, and its outgoing particles. */
#include "host/io/hepmc_parse.h"
#include "host/io/weight_names.h"

typedef struct {
  int32_t beams[2]; /* barcodes */
  int32_t vertex;   /* the current one's */
  int32_t vertices_due;
  int64_t particles_due;
} event_progress;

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

static ktm_status read_opening(ktm_parse *parse, const char *cursor, event_progress *progress,
                               ktm_error *error) {
  double number;
  int32_t seeds, weights;
  if (!ktm_take_real(&cursor, &number) || !skip_words(&cursor, 1) ||
      !take_optional(&cursor, &parse->event.scale) ||
      !take_optional(&cursor, &parse->event.alpha_s) || !skip_words(&cursor, 3) ||
      !ktm_take_integer(&cursor, &progress->vertices_due) ||
      !ktm_take_integer(&cursor, &progress->beams[0]) ||
      !ktm_take_integer(&cursor, &progress->beams[1]) || !ktm_take_integer(&cursor, &seeds) ||
      !skip_words(&cursor, seeds) || !ktm_take_integer(&cursor, &weights))
    return ktm_hepmc_malformed(parse, error);
  ktm_hepmc_begin_event(parse, number);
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

static bool take_vertex(const char *cursor, event_progress *progress) {
  int32_t orphans, outgoing;
  if (!ktm_take_integer(&cursor, &progress->vertex) || !skip_words(&cursor, 5) ||
      !ktm_take_integer(&cursor, &orphans) || !ktm_take_integer(&cursor, &outgoing))
    return false;
  progress->particles_due += (int64_t)orphans + outgoing;
  return progress->vertices_due-- > 0;
}

static bool take_colours(const char *cursor, ktm_particle *particle) {
  int32_t flows, index, tag;
  if (!ktm_take_integer(&cursor, &flows)) return false;
  for (; flows > 0; flows--) {
    if (!ktm_take_integer(&cursor, &index) || !ktm_take_integer(&cursor, &tag)) return false;
    if (index == 1) particle->colour = tag;
    if (index == 2) particle->anticolour = tag;
  }
  return !*ktm_skip_blanks(cursor);
}

static ktm_status read_particle(ktm_parse *parse, const char *cursor, event_progress *progress,
                                ktm_error *error) {
  ktm_particle particle = {0};
  int32_t barcode, status, end_vertex;
  if (!ktm_take_integer(&cursor, &barcode) || !ktm_take_integer(&cursor, &particle.id) ||
      !ktm_take_momentum(&cursor, &particle) || !ktm_take_integer(&cursor, &status) ||
      !skip_words(&cursor, 2) || !ktm_take_integer(&cursor, &end_vertex) ||
      !take_colours(cursor, &particle))
    return ktm_hepmc_malformed(parse, error);
  if (parse->event.particle_count == KTM_MAX_PARTICLES)
    return ktm_lines_fail(parse->lines, error, "an event has at most %d particles",
                          KTM_MAX_PARTICLES);
  parse->particles.size = (size_t)parse->event.particle_count * sizeof particle;
  if (!ktm_buffer_reserve(&parse->particles, sizeof particle)) return ktm_out_of_memory(error);
  ktm_beam_sign sign = end_vertex == progress->vertex ? KTM_WITHOUT_PARENT : KTM_NO_BEAM;
  if (barcode == progress->beams[0] || barcode == progress->beams[1]) sign = KTM_NAMED_AS_BEAM;
  ktm_hepmc_add_particle(parse, &particle, status, sign);
  progress->particles_due--;
  return KTM_OK;
}

/* F holds parton densities, and H a collision of ions. */
static ktm_status read_line(ktm_parse *parse, const char *line, event_progress *progress,
                            ktm_error *error) {
  if (ktm_take_word(&line, "P")) return read_particle(parse, line, progress, error);
  if (ktm_take_word(&line, "N")) return read_weight_names(parse, line, error);
  bool known = true;
  if (ktm_take_word(&line, "V"))
    known = take_vertex(line, progress);
  else if (ktm_take_word(&line, "U"))
    known = ktm_hepmc_take_units(line, parse->state);
  else if (ktm_take_word(&line, "C"))
    ktm_hepmc_take_cross_section(&line, parse->state);
  else
    known = ktm_take_word(&line, "F") || ktm_take_word(&line, "H") || *line == '#';
  return known ? KTM_OK : ktm_hepmc_malformed(parse, error);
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
  return ktm_hepmc_end_event(parse, error);
}
