/* Reads HepMC3's text format. The final state needs no vertices, so they are passed over. */
#include "host/base/error.h"
#include "host/io/parser.h"

typedef struct {
  char *line;
  bool unread; /* the line is still to be handled */
  bool closed; /* by END_EVENT_LISTING */
  double gev;  /* a unit of momentum */
} hepmc_state;

/* The event's progress. */
typedef struct {
  int announced, seen, beams, hard, weights;
  int photons; /* final particles that precede the boson; -1 without a boson */
} event_counts;

/* The next line that is not blank, or NULL. */
static ktm_status next_line(ktm_parse *parse, const char **line, ktm_error *error) {
  hepmc_state *hepmc = parse->state;
  while (!hepmc->unread) {
    KTM_TRY(ktm_lines_next(parse->lines, &hepmc->line, error));
    hepmc->unread = !hepmc->line || *ktm_skip_blanks(hepmc->line);
  }
  hepmc->unread = false;
  *line = hepmc->line ? ktm_skip_blanks(hepmc->line) : NULL;
  return KTM_OK;
}

static ktm_status malformed(const ktm_parse *parse, ktm_error *error) {
  const hepmc_state *hepmc = parse->state;
  return ktm_lines_fail(parse->lines, error, "cannot read the line '%.160s'", hepmc->line);
}

/* The rest of the current line from `cursor`, which may be changed. */
static char *writable(const ktm_parse *parse, const char *cursor) {
  const hepmc_state *hepmc = parse->state;
  return hepmc->line + (cursor - hepmc->line);
}

static char *unescape(char *text) {
  char *out = text;
  for (const char *in = text; *in; in++) {
    bool escaped = *in == '\\' && in[1];
    in += escaped;
    *out++ = (char)(escaped && *in == '|' ? '\n' : *in);
  }
  *out = '\0';
  return text;
}

/* Does nothing unless the attribute is one of our records. */
static ktm_status read_record(ktm_parse *parse, const char *cursor, ktm_error *error) {
  for (int i = 0; i < KTM_RECORDS; i++) {
    if (!ktm_take_word(&cursor, ktm_record_names[i])) continue;
    char *text = writable(parse, cursor + (*cursor != '\0'));
    parse->records[i].size = 0;
    return ktm_parse_extend_record(parse, &parse->records[i], unescape(text), error);
  }
  return KTM_OK;
}

/* Names are parted by escaped line ends or, in files that have none, by spaces. */
static ktm_status read_weight_names(ktm_parse *parse, const char *cursor, ktm_error *error) {
  char *names = unescape(writable(parse, ktm_skip_blanks(cursor))), *rest;
  const char *separators = strchr(names, '\n') ? "\n" : " \t";
  parse->sample.info.weight_count = 0;
  for (char *name = strtok_r(names, separators, &rest); name;
       name = strtok_r(NULL, separators, &rest))
    KTM_TRY(ktm_parse_add_weight(parse, name, error));
  return KTM_OK;
}

static ktm_status read_header(ktm_parse *parse, ktm_error *error) {
  hepmc_state *hepmc = parse->state;
  *hepmc = (hepmc_state){.line = parse->first_line, .unread = true, .gev = 1};
  parse->sample.info.weighted = true;
  for (;;) {
    const char *line;
    KTM_TRY(next_line(parse, &line, error));
    if (!line) return ktm_parse_cut_off(parse, error);
    if (ktm_take_word(&line, "HepMC::IO_GenEvent-START_EVENT_LISTING"))
      return ktm_lines_fail(parse->lines, error,
                            "this is HepMC2; write HepMC3, or convert it with pyhepmc");
    if (ktm_take_word(&line, "E") || ktm_take_word(&line, "HepMC::Asciiv3-END_EVENT_LISTING"))
      break;
    if (ktm_take_word(&line, "W")) {
      KTM_TRY(read_weight_names(parse, line, error));
    } else if (ktm_take_word(&line, "A")) {
      ktm_take_word(&line, "0"); /* the trailer of a file without events */
      KTM_TRY(read_record(parse, line, error));
    }
  }
  hepmc->unread = true;
  return ktm_parse_adopt_records(parse, error);
}

static bool take_units(const char *cursor, hepmc_state *hepmc) {
  bool mev = ktm_take_word(&cursor, "MEV");
  hepmc->gev = mev ? 1e-3 : 1;
  return mev || ktm_take_word(&cursor, "GEV");
}

static bool take_weights(const char *cursor, ktm_parse *parse, event_counts *counts) {
  counts->weights = 0;
  for (double value; ktm_take_real(&cursor, &value);)
    if (counts->weights < KTM_MAX_WEIGHTS)
      parse->weights[counts->weights++] = value;
    else
      parse->dropped_weights = true;
  return !*ktm_skip_blanks(cursor);
}

/* An optional number that cannot be read ("nan") is as good as absent. */
static bool take_event_attribute(const char *cursor, ktm_parse *parse) {
  if (ktm_take_word(&cursor, "GenCrossSection")) {
    if (ktm_take_real(&cursor, &parse->cross_section.pb))
      ktm_take_real(&cursor, &parse->cross_section.error_pb);
  } else if (ktm_take_word(&cursor, "alphaQCD")) {
    ktm_take_real(&cursor, &parse->event.alpha_s);
  } else if (ktm_take_word(&cursor, "event_scale")) {
    ktm_take_real(&cursor, &parse->event.scale);
  } else if (ktm_parse_is_ours(parse) && ktm_take_word(&cursor, "partons")) {
    return ktm_take_hard_count(cursor, &parse->event);
  }
  return true;
}

/* Until its own line is read, particle n waits in place n - 1 and collects its colours. */
static bool take_attribute(const char *cursor, ktm_parse *parse, const event_counts *counts) {
  int32_t owner;
  if (!ktm_take_integer(&cursor, &owner)) return false;
  if (owner == 0) return take_event_attribute(cursor, parse);
  if (owner <= counts->seen || owner > counts->announced) return true;
  ktm_particle *particle = (ktm_particle *)parse->particles.data + owner - 1;
  if (ktm_take_word(&cursor, "flow1")) return ktm_take_integer(&cursor, &particle->colour);
  if (ktm_take_word(&cursor, "flow2")) return ktm_take_integer(&cursor, &particle->anticolour);
  return true;
}

static bool take_particle(const char *cursor, ktm_parse *parse, event_counts *counts) {
  ktm_event *event = &parse->event;
  ktm_particle *particles = (ktm_particle *)parse->particles.data, p = particles[counts->seen++];
  int32_t number, parent, status;
  if (!ktm_take_integer(&cursor, &number) || !ktm_take_integer(&cursor, &parent) ||
      !ktm_take_integer(&cursor, &p.id) || !ktm_take_momentum(&cursor, &p) ||
      !ktm_take_integer(&cursor, &status) || *ktm_skip_blanks(cursor) || number != counts->seen)
    return false;
  double gev = ((hepmc_state *)parse->state)->gev;
  p.momentum = (ktm_momentum){gev * p.momentum.e, gev * p.momentum.px, gev * p.momentum.py,
                              gev * p.momentum.pz};
  p.mass *= gev;
  if (status == KTM_HEPMC_FINAL) particles[event->particle_count++] = p;
  if (status == KTM_HEPMC_BEAM && counts->beams < 2)
    event->beam_energy[counts->beams++] = p.momentum.e;
  if (!ktm_parse_is_ours(parse)) return true;
  if (status == KTM_HEPMC_BOSON) counts->photons = event->particle_count;
  if (status == KTM_HEPMC_HARD && counts->hard < KTM_MAX_PARTONS) parse->hard[counts->hard++] = p;
  return true;
}

static bool take_event_line(const char *line, ktm_parse *parse, event_counts *counts) {
  if (ktm_take_word(&line, "P")) return take_particle(line, parse, counts);
  if (ktm_take_word(&line, "A")) return take_attribute(line, parse, counts);
  if (ktm_take_word(&line, "W")) return take_weights(line, parse, counts);
  if (ktm_take_word(&line, "U")) return take_units(line, parse->state);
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

static ktm_status complete_foreign_info(ktm_parse *parse, int weights, ktm_error *error) {
  ktm_sample_info *info = &parse->sample.info;
  info->beam_energy = ktm_mean_beam_energy(parse->event.beam_energy);
  info->normalisation = parse->cross_section;
  if (info->weight_count == 0)
    for (int i = 0; i < weights; i++)
      KTM_TRY(ktm_parse_add_weight(parse, NULL, error));
  return KTM_OK;
}

static ktm_status read_event_body(ktm_parse *parse, const char *line, ktm_error *error) {
  event_counts counts = {.weights = 1, .photons = -1};
  double number;
  int32_t vertices;
  if (!ktm_take_real(&line, &number) || !ktm_take_integer(&line, &vertices) ||
      !ktm_take_integer(&line, &counts.announced))
    return malformed(parse, error);
  KTM_TRY(ktm_parse_expect_particles(parse, counts.announced, error));
  if (number >= 0 && number < 0x1p63) parse->event.number = (uint64_t)number;
  parse->weights[0] = 1;
  while (counts.seen < counts.announced) {
    KTM_TRY(next_line(parse, &line, error));
    if (!line || ktm_lines_unterminated(parse->lines)) return ktm_parse_cut_off(parse, error);
    if (*line == 'E' || *line == 'H')
      return ktm_lines_fail(parse->lines, error, "the event before has %d of its %d particles",
                            counts.seen, counts.announced);
    if (!take_event_line(line, parse, &counts)) return malformed(parse, error);
  }
  restore_our_event(parse, &counts);
  if (parse->events_read == 0 && !ktm_parse_is_ours(parse))
    KTM_TRY(complete_foreign_info(parse, counts.weights, error));
  if (counts.weights != parse->sample.info.weight_count)
    return ktm_lines_fail(parse->lines, error, "the event has %d weights, but the file has %d",
                          counts.weights, parse->sample.info.weight_count);
  return KTM_OK;
}

static ktm_status read_event(ktm_parse *parse, bool skip, ktm_error *error) {
  hepmc_state *hepmc = parse->state;
  for (;;) {
    const char *line;
    KTM_TRY(next_line(parse, &line, error));
    if (!line) break;
    if (ktm_take_word(&line, "HepMC::Asciiv3-END_EVENT_LISTING"))
      hepmc->closed = true;
    else if (*line == 'H' || (hepmc->closed && *line == 'E'))
      return ktm_parse_second_file(parse, error);
    else if (ktm_take_word(&line, "E"))
      return skip ? KTM_OK : read_event_body(parse, line, error);
    else if (!skip && ktm_take_word(&line, "P"))
      return ktm_lines_fail(parse->lines, error, "the event has more particles than it announces");
    else if (ktm_take_word(&line, "A") && ktm_take_word(&line, "0"))
      KTM_TRY(read_record(parse, line, error));
  }
  parse->ended = hepmc->closed;
  return hepmc->closed ? KTM_OK : ktm_parse_cut_off(parse, error);
}

const ktm_parser ktm_hepmc_parser = {sizeof(hepmc_state), read_header, read_event, NULL};
