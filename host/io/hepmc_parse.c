#include "host/io/hepmc_parse.h"

#include "host/io/weight_names.h"

#include <strings.h>

ktm_status ktm_hepmc_next_line(ktm_parse *parse, const char **line, ktm_error *error) {
  ktm_hepmc_state *hepmc = parse->state;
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

/* The standard has only the first two. The unit of length is not needed. */
bool ktm_hepmc_take_units(const char *cursor, ktm_hepmc_state *hepmc) {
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

void ktm_hepmc_begin_event(ktm_parse *parse, double number) {
  ktm_hepmc_state *hepmc = parse->state;
  if (number >= 0 && number < 0x1p63) parse->event.number = (uint64_t)number;
  hepmc->beam_signs[0] = hepmc->beam_signs[1] = KTM_NO_BEAM;
}

void ktm_hepmc_add_particle(ktm_parse *parse, ktm_particle *particle, int32_t status,
                            ktm_beam_sign sign) {
  ktm_hepmc_state *hepmc = parse->state;
  const double gev = hepmc->gev > 0 ? hepmc->gev : 1;
  const ktm_momentum p = particle->momentum;
  particle->momentum = (ktm_momentum){gev * p.e, gev * p.px, gev * p.py, gev * p.pz};
  particle->mass *= gev;
  if (status == KTM_HEPMC_FINAL) {
    ((ktm_particle *)parse->particles.data)[parse->event.particle_count++] = *particle;
    return;
  }
  if (status == KTM_HEPMC_BEAM && sign < KTM_OF_BEAM_STATUS) sign = KTM_OF_BEAM_STATUS;
  const int weaker = hepmc->beam_signs[1] < hepmc->beam_signs[0];
  if (sign <= hepmc->beam_signs[weaker]) return;
  hepmc->beams[weaker] = *particle;
  hepmc->beam_signs[weaker] = sign;
}

/* Massless beams along z that carry the final state's energy and momentum. */
static ktm_beam_pair beams_of_final_state(const ktm_parse *parse) {
  ktm_beam_pair beams = {.id = {0}};
  for (int i = 0; i < parse->event.particle_count; i++) {
    const ktm_momentum *p = &((const ktm_particle *)parse->particles.data)[i].momentum;
    beams.energy[0] += (p->e + p->pz) / 2;
    beams.energy[1] += (p->e - p->pz) / 2;
  }
  return beams;
}

static void find_beams(ktm_parse *parse) {
  const ktm_hepmc_state *hepmc = parse->state;
  const bool found = hepmc->beam_signs[0] != KTM_NO_BEAM && hepmc->beam_signs[1] != KTM_NO_BEAM;
  const int first = hepmc->beams[1].momentum.pz > hepmc->beams[0].momentum.pz;
  const ktm_particle *a = &hepmc->beams[first], *b = &hepmc->beams[!first];
  const ktm_beam_pair beams = found
                                  ? (ktm_beam_pair){{a->id, b->id}, {a->momentum.e, b->momentum.e}}
                                  : beams_of_final_state(parse);
  memcpy(parse->event.beam_energy, beams.energy, sizeof beams.energy);
  if (!ktm_parse_is_learning(parse)) {
    if (found) ktm_parse_orient_beams(parse, a->id, 1);
    return;
  }
  ktm_sample_set_beams(&parse->sample, beams);
  if (!found)
    ktm_parse_warn(parse,
                   "its first event has no two beams, so their energies are taken from the "
                   "final state: %g and %g GeV",
                   beams.energy[0], beams.energy[1]);
}

ktm_status ktm_hepmc_end_event(ktm_parse *parse, ktm_error *error) {
  find_beams(parse);
  if (parse->weights.size == 0) KTM_TRY(ktm_parse_append_weight(parse, 1, error));
  const int count = ktm_parse_weight_count(parse);
  if (ktm_parse_is_learning(parse) && parse->names.count == 0)
    for (int i = 0; i < count; i++)
      KTM_TRY(ktm_parse_add_weight(parse, NULL, error));
  if (count != parse->names.count)
    return ktm_lines_fail(parse->lines, error, "the event has %d weights, but the file has %d",
                          count, parse->names.count);
  if (ktm_parse_is_learning(parse)) KTM_TRY(ktm_parse_settle_weights(parse, error));
  ktm_hepmc_state_cross_section(parse);
  return KTM_OK;
}
