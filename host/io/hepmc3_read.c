/* An event of HepMC3's text format, Asciiv3 (arXiv:1912.08005). */
#include "host/io/hepmc_parse.h"

/* The event's progress. */
typedef struct {
  int announced, seen, hard;
  int photons; /* final particles that precede the boson; -1 without a boson */
} event_counts;

/* Marks a single tag of "flows", which does not say whether it is the colour or the anticolour. */
enum { OTHER_LINE = INT32_MIN };

/* The numbers of accepted and of tried events follow the first weight's. */
void ktm_hepmc3_take_cross_sections(const char *cursor, ktm_hepmc_state *hepmc) {
  double events;
  hepmc->cross_sections.size = 0;
  bool goes_on = ktm_hepmc_take_cross_section(&cursor, hepmc) && ktm_take_real(&cursor, &events) &&
                 ktm_take_real(&cursor, &events);
  while (goes_on)
    goes_on = ktm_hepmc_take_cross_section(&cursor, hepmc);
}

/* An optional number that cannot be read ("nan") is as good as absent. */
static bool take_event_attribute(const char *cursor, ktm_parse *parse) {
  if (ktm_take_word(&cursor, "GenCrossSection")) {
    if (ktm_parse_is_ours(parse))
      ktm_hepmc_take_cross_section(&cursor, parse->state);
    else
      ktm_hepmc3_take_cross_sections(cursor, parse->state);
  } else if (ktm_take_word(&cursor, "alphaQCD")) {
    ktm_take_real(&cursor, &parse->event.alpha_s);
  } else if (ktm_take_word(&cursor, "event_scale")) {
    ktm_take_real(&cursor, &parse->event.scale);
  } else if (ktm_parse_is_ours(parse) && ktm_take_word(&cursor, "partons")) {
    return ktm_take_hard_count(cursor, &parse->event);
  }
  return true;
}

/* Until its own line is read, particle n waits in place n - 1 and collects its colours. The library
 * writes "flows" for an event that it has read from HepMC2. */
static bool take_attribute(const char *cursor, ktm_parse *parse, const event_counts *counts) {
  int32_t owner;
  if (!ktm_take_integer(&cursor, &owner)) return false;
  if (owner == 0) return take_event_attribute(cursor, parse);
  if (owner <= counts->seen || owner > counts->announced) return true;
  ktm_particle *particle = (ktm_particle *)parse->particles.data + owner - 1;
  if (ktm_take_word(&cursor, "flow1")) return ktm_take_integer(&cursor, &particle->colour);
  if (ktm_take_word(&cursor, "flow2")) return ktm_take_integer(&cursor, &particle->anticolour);
  if (ktm_take_word(&cursor, "flows") && ktm_take_integer(&cursor, &particle->colour) &&
      !ktm_take_integer(&cursor, &particle->anticolour))
    particle->anticolour = OTHER_LINE;
  return true;
}

/* Antiquarks and diquarks have an anticolour. */
static void choose_colour_line(ktm_particle *particle) {
  const int32_t tag = particle->colour, id = particle->id;
  const bool is_diquark = id / 10000 == 0 && id / 1000 != 0, anti = (id < 0) != is_diquark;
  particle->colour = anti ? 0 : tag;
  particle->anticolour = anti ? tag : 0;
}

static bool take_particle(const char *cursor, ktm_parse *parse, event_counts *counts) {
  if (counts->seen == counts->announced) return false;
  ktm_particle p = ((ktm_particle *)parse->particles.data)[counts->seen++];
  int32_t number, parent, status;
  if (!ktm_take_integer(&cursor, &number) || !ktm_take_integer(&cursor, &parent) ||
      !ktm_take_integer(&cursor, &p.id) || !ktm_take_momentum(&cursor, &p) ||
      !ktm_take_integer(&cursor, &status) || *ktm_skip_blanks(cursor) || number != counts->seen)
    return false;
  if (p.anticolour == OTHER_LINE) choose_colour_line(&p);
  ktm_hepmc_add_particle(parse, &p, status, parent == 0 ? KTM_WITHOUT_PARENT : KTM_NO_BEAM);
  if (!ktm_parse_is_ours(parse)) return true;
  if (status == KTM_HEPMC_BOSON) counts->photons = parse->event.particle_count;
  if (status == KTM_HEPMC_HARD && counts->hard < KTM_MAX_PARTONS) parse->hard[counts->hard++] = p;
  return true;
}

static ktm_status read_weights(ktm_parse *parse, const char *cursor, ktm_error *error) {
  parse->weights.size = 0;
  for (double value; ktm_take_real(&cursor, &value);)
    KTM_TRY(ktm_parse_append_weight(parse, value, error));
  return *ktm_skip_blanks(cursor) ? ktm_hepmc_malformed(parse, error) : KTM_OK;
}

static bool take_event_line(const char *line, ktm_parse *parse, event_counts *counts) {
  if (ktm_take_word(&line, "P")) return take_particle(line, parse, counts);
  if (ktm_take_word(&line, "A")) return take_attribute(line, parse, counts);
  if (ktm_take_word(&line, "U")) return ktm_hepmc_take_units(line, parse->state);
  return ktm_take_word(&line, "V") || *line == '#';
}

/* Undoes the order of hepmc_write.c: the photons go last, and the hard partons are found. */
static void restore_our_event(ktm_parse *parse, const event_counts *counts) {
  ktm_event *event = &parse->event;
  ktm_particle *particles = (ktm_particle *)parse->particles.data, photons[2];
  int partons = event->particle_count - counts->photons;
  if (counts->photons < 0 || counts->photons > 2) return;
  memcpy(photons, particles, (size_t)counts->photons * sizeof *photons);
  memmove(particles, particles + counts->photons, (size_t)partons * sizeof *photons);
  memcpy(particles + partons, photons, (size_t)counts->photons * sizeof *photons);
  if ((counts->hard > 0 ? counts->hard : partons) != event->hard_count) return;
  if (counts->hard == 0) memcpy(parse->hard, particles, (size_t)partons * sizeof *particles);
  event->hard = parse->hard;
}

ktm_status ktm_hepmc3_read_event(ktm_parse *parse, const char *line, ktm_error *error) {
  ktm_hepmc_state *hepmc = parse->state;
  event_counts counts = {.photons = -1};
  double number;
  int32_t vertices;
  if (!ktm_take_real(&line, &number) || !ktm_take_integer(&line, &vertices) ||
      !ktm_take_integer(&line, &counts.announced))
    return ktm_hepmc_malformed(parse, error);
  /* An event without particles ends only where the next begins. */
  const bool is_empty = counts.announced == 0;
  if (!is_empty) KTM_TRY(ktm_parse_expect_particles(parse, counts.announced, error));
  ktm_hepmc_begin_event(parse, number);
  while (is_empty || counts.seen < counts.announced) {
    KTM_TRY(ktm_hepmc_next_line(parse, &line, error));
    if (!line || ktm_lines_unterminated(parse->lines)) return ktm_parse_cut_off(parse, error);
    hepmc->unread = *line == 'E' || *line == 'H';
    if (hepmc->unread && is_empty) break;
    if (hepmc->unread)
      return ktm_lines_fail(parse->lines, error, "the event before has %d of its %d particles",
                            counts.seen, counts.announced);
    if (ktm_take_word(&line, "W"))
      KTM_TRY(read_weights(parse, line, error));
    else if (!take_event_line(line, parse, &counts))
      return ktm_hepmc_malformed(parse, error);
  }
  restore_our_event(parse, &counts);
  return ktm_hepmc_end_event(parse, error);
}
