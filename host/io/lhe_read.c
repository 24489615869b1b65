/* Reads Les Houches event files of versions 1 to 3. */
#include "host/base/error.h"
#include "host/io/escape.h"
#include "host/io/markup.h"
#include "host/io/parser.h"

#include <math.h>

typedef struct {
  ktm_markup markup;
  ktm_markup_token token;
  double beam_energy[2];
  bool closed; /* by </LesHouchesEvents> */
  /* For a file whose <init> holds no true cross section. */
  bool unstated, weights_in_pb;
  double trials, weight, weight2;
} lhe_state;

static bool is_tag(const lhe_state *lhe, const char *name) {
  return lhe->token.kind == KTM_MARKUP_TAG && strcmp(lhe->token.text, name) == 0;
}

static bool is_data(const lhe_state *lhe) {
  return lhe->token.kind == KTM_MARKUP_TEXT && *ktm_skip_blanks(lhe->token.text) != '#';
}

/* The next token, where the file must go on. */
static ktm_status advance(ktm_parse *parse, ktm_error *error) {
  lhe_state *lhe = parse->state;
  KTM_TRY(ktm_markup_next(&lhe->markup, &lhe->token, error));
  return lhe->token.kind == KTM_MARKUP_END ? ktm_parse_cut_off(parse, error) : KTM_OK;
}

static ktm_status expected(const ktm_parse *parse, const char *what, ktm_error *error) {
  const lhe_state *lhe = parse->state;
  return ktm_lines_fail(parse->lines, error, "expected %s, found '%s%.160s'", what,
                        lhe->token.kind == KTM_MARKUP_TAG ? "<" : "",
                        ktm_skip_blanks(lhe->token.text));
}

static ktm_status next_data(ktm_parse *parse, const char *what, ktm_error *error) {
  const lhe_state *lhe = parse->state;
  do
    KTM_TRY(advance(parse, error));
  while (lhe->token.kind == KTM_MARKUP_TEXT && !is_data(lhe));
  return is_data(lhe) ? KTM_OK : expected(parse, what, error);
}

static ktm_status read_numbers(ktm_parse *parse, const char *what, double *values, int count,
                               ktm_error *error) {
  KTM_TRY(next_data(parse, what, error));
  const char *cursor = ((lhe_state *)parse->state)->token.text;
  for (int i = 0; i < count; i++)
    if (!ktm_take_real(&cursor, &values[i])) return expected(parse, what, error);
  return KTM_OK;
}

/* Does nothing unless the token opens one of our records. */
static ktm_status read_record(ktm_parse *parse, ktm_error *error) {
  lhe_state *lhe = parse->state;
  if (lhe->token.kind != KTM_MARKUP_TAG) return KTM_OK;
  ktm_buffer *record = ktm_parse_find_record(parse, lhe->token.text);
  if (!record) return KTM_OK;
  record->size = 0;
  for (;;) {
    KTM_TRY(advance(parse, error));
    if (lhe->token.kind != KTM_MARKUP_TEXT) return KTM_OK;
    ktm_unescape_xml(lhe->token.text);
    KTM_TRY(ktm_parse_extend_record(parse, record, lhe->token.text, error));
    if (record != &parse->records[KTM_RECORD_LEDGER])
      KTM_TRY(ktm_parse_extend_record(parse, record, "\n", error));
  }
}

static ktm_status read_init(ktm_parse *parse, ktm_error *error) {
  enum { ENERGY = 2, STRATEGY = 8, PROCESSES, BEAM_FIELDS };
  lhe_state *lhe = parse->state;
  double beams[BEAM_FIELDS], process[4];
  KTM_TRY(read_numbers(parse, "the 10 numbers that open <init>", beams, BEAM_FIELDS, error));
  for (int64_t i = 0; (double)i < fabs(beams[PROCESSES]); i++) {
    KTM_TRY(read_numbers(parse, "the 4 numbers of a process", process, 4, error));
    ktm_add_process(&parse->cross_section, process[0], process[1]);
  }
  /* Sherpa writes "1 1" there, and POWHEG "-1 -1". */
  lhe->unstated = fabs(parse->cross_section.pb) == 1 && parse->cross_section.error_pb == 1;
  if (lhe->unstated) parse->cross_section = (ktm_cross_section){0};
  lhe->weights_in_pb = fabs(beams[STRATEGY]) == 4;
  memcpy(lhe->beam_energy, &beams[ENERGY], sizeof lhe->beam_energy);
  parse->sample.info.beam_energy = ktm_mean_beam_energy(lhe->beam_energy);
  parse->sample.info.weighted = fabs(beams[STRATEGY]) != 3;
  return KTM_OK;
}

static ktm_status read_header(ktm_parse *parse, ktm_error *error) {
  lhe_state *lhe = parse->state;
  lhe->markup = (ktm_markup){.lines = parse->lines, .rest = parse->first_line};
  KTM_TRY(advance(parse, error));
  if (!is_tag(lhe, "LesHouchesEvents")) return expected(parse, "<LesHouchesEvents>", error);
  KTM_TRY(ktm_parse_add_weight(parse, NULL, error));
  while (!is_tag(lhe, "init")) {
    KTM_TRY(advance(parse, error));
    if (is_tag(lhe, "/LesHouchesEvents")) return expected(parse, "<init>", error);
    const char *id = is_tag(lhe, "weight") ? ktm_markup_attribute(&lhe->token, "id") : NULL;
    KTM_TRY(id ? ktm_parse_add_weight(parse, id, error) : read_record(parse, error));
  }
  KTM_TRY(read_init(parse, error));
  return ktm_parse_adopt_records(parse, error);
}

static bool take_particle(const char *cursor, ktm_particle *particle, int32_t *status) {
  int32_t mother;
  double unused;
  return ktm_take_integer(&cursor, &particle->id) && ktm_take_integer(&cursor, status) &&
         ktm_take_integer(&cursor, &mother) && ktm_take_integer(&cursor, &mother) &&
         ktm_take_integer(&cursor, &particle->colour) &&
         ktm_take_integer(&cursor, &particle->anticolour) && ktm_take_momentum(&cursor, particle) &&
         ktm_take_real(&cursor, &unused) && ktm_take_real(&cursor, &unused) &&
         (!*(cursor = ktm_skip_blanks(cursor)) || *cursor == '#');
}

static ktm_status read_particles(ktm_parse *parse, ktm_error *error) {
  enum { COUNT, WEIGHT = 2, SCALE, ALPHA_S = 5, FIELDS };
  const lhe_state *lhe = parse->state;
  ktm_event *event = &parse->event;
  double first[FIELDS];
  KTM_TRY(read_numbers(parse, "the 6 numbers that open an event", first, FIELDS, error));
  int count = (int)fmax(fmin(first[COUNT], INT32_MAX), INT32_MIN);
  KTM_TRY(ktm_parse_expect_particles(parse, count, error));
  parse->weights[0] = first[WEIGHT];
  event->scale = first[SCALE];
  event->alpha_s = first[ALPHA_S];
  memcpy(event->beam_energy, lhe->beam_energy, sizeof event->beam_energy);
  for (int i = 0; i < count; i++) {
    const char *what = "the 13 numbers of a particle";
    ktm_particle *particle = (ktm_particle *)parse->particles.data + event->particle_count;
    int32_t status;
    KTM_TRY(next_data(parse, what, error));
    if (!take_particle(lhe->token.text, particle, &status)) return expected(parse, what, error);
    event->particle_count += status == KTM_LHE_FINAL;
    /* Other programs give the incoming particles after they have radiated. */
    if (i < 2 && ktm_parse_is_ours(parse)) event->beam_energy[i] = particle->momentum.e;
  }
  return KTM_OK;
}

/* After a <wgt> tag. An event of a foreign file may bring names that the header did not. */
static ktm_status read_named_weight(ktm_parse *parse, int *given, ktm_error *error) {
  const lhe_state *lhe = parse->state;
  const ktm_sample_info *info = &parse->sample.info;
  int index = *given + !ktm_parse_is_ours(parse);
  if (!ktm_parse_is_ours(parse)) {
    const char *id = ktm_markup_attribute(&lhe->token, "id");
    if (!id) return ktm_lines_fail(parse->lines, error, "a <wgt> has no id");
    if (index >= info->weight_count || strcmp(info->weight_names[index], id) != 0)
      for (index = 1; index < info->weight_count && strcmp(info->weight_names[index], id) != 0;)
        index++;
    if (index == info->weight_count && parse->events_read == 0)
      KTM_TRY(ktm_parse_add_weight(parse, id, error));
  }
  double value;
  KTM_TRY(read_numbers(parse, "a weight", &value, 1, error));
  if (index < info->weight_count) parse->weights[index] = value;
  *given += *given < KTM_MAX_WEIGHTS;
  return KTM_OK;
}

/* After a <weights> tag: numbers in the order of the header's names. */
static ktm_status read_weight_list(ktm_parse *parse, int *given, ktm_error *error) {
  const lhe_state *lhe = parse->state;
  for (int index = 1;;) {
    KTM_TRY(advance(parse, error));
    if (lhe->token.kind != KTM_MARKUP_TEXT) return KTM_OK;
    for (const char *cursor = lhe->token.text; is_data(lhe) && *ktm_skip_blanks(cursor);) {
      double value;
      if (!ktm_take_real(&cursor, &value)) return expected(parse, "weights", error);
      if (index >= parse->sample.info.weight_count) continue;
      parse->weights[index++] = value;
      *given += *given < KTM_MAX_WEIGHTS;
    }
  }
}

static ktm_status read_remark(ktm_parse *parse, ktm_error *error) {
  const char *text = ktm_skip_blanks(((lhe_state *)parse->state)->token.text);
  if (take_particle(text, &(ktm_particle){0}, &(int32_t){0}))
    return ktm_lines_fail(parse->lines, error, "the event has more particles than it announces");
  if (!ktm_parse_is_ours(parse) || !ktm_take_word(&text, "#partons")) return KTM_OK;
  return ktm_take_hard_count(text, &parse->event) ? KTM_OK
                                                  : expected(parse, "a number of partons", error);
}

static ktm_status read_event_body(ktm_parse *parse, ktm_error *error) {
  const lhe_state *lhe = parse->state;
  ktm_sample_info *info = &parse->sample.info;
  for (int i = 0; i < KTM_MAX_WEIGHTS; i++)
    parse->weights[i] = NAN;
  KTM_TRY(read_particles(parse, error));
  int given = 0;
  while (!is_tag(lhe, "/event")) {
    KTM_TRY(advance(parse, error));
    if (lhe->token.kind == KTM_MARKUP_TEXT) KTM_TRY(read_remark(parse, error));
    if (is_tag(lhe, "event")) return expected(parse, "</event>", error);
    if (is_tag(lhe, "wgt")) KTM_TRY(read_named_weight(parse, &given, error));
    if (is_tag(lhe, "weights")) KTM_TRY(read_weight_list(parse, &given, error));
  }
  /* A header may declare weights that no event has. */
  if (given == 0 && parse->events_read == 0 && !ktm_parse_is_ours(parse)) info->weight_count = 1;
  for (int i = 0; i < info->weight_count; i++)
    if (isnan(parse->weights[i]))
      return ktm_lines_fail(parse->lines, error, "the event lacks the weight '%s'",
                            info->weight_names[i]);
  return KTM_OK;
}

/* The mean weight over all trials, which Sherpa counts in an attribute. */
static ktm_status read_and_estimate(ktm_parse *parse, ktm_error *error) {
  lhe_state *lhe = parse->state;
  const char *attribute = ktm_markup_attribute(&lhe->token, "trials");
  double trials = 1;
  lhe->weights_in_pb |= attribute && ktm_take_real(&attribute, &trials);
  KTM_TRY(read_event_body(parse, error));
  lhe->trials += trials;
  lhe->weight += parse->weights[0];
  lhe->weight2 += parse->weights[0] * parse->weights[0];
  double mean = lhe->weight / lhe->trials,
         spread = sqrt(fmax(0, lhe->weight2 - mean * lhe->weight));
  if (lhe->weights_in_pb && isfinite(mean))
    parse->cross_section = (ktm_cross_section){mean, spread / lhe->trials};
  return KTM_OK;
}

static ktm_status read_event(ktm_parse *parse, bool skip, ktm_error *error) {
  lhe_state *lhe = parse->state;
  for (;;) {
    KTM_TRY(ktm_markup_next(&lhe->markup, &lhe->token, error));
    if (lhe->token.kind == KTM_MARKUP_END) break;
    if (is_tag(lhe, "LesHouchesEvents") || (lhe->closed && is_tag(lhe, "event")))
      return ktm_parse_second_file(parse, error);
    if (is_tag(lhe, "/event"))
      return skip ? KTM_OK : ktm_lines_fail(parse->lines, error, "</event> without <event>");
    if (is_tag(lhe, "event") && !skip)
      return (lhe->unstated ? read_and_estimate : read_event_body)(parse, error);
    lhe->closed |= is_tag(lhe, "/LesHouchesEvents");
    KTM_TRY(read_record(parse, error));
  }
  parse->ended = lhe->closed;
  return lhe->closed ? KTM_OK : ktm_parse_cut_off(parse, error);
}

const ktm_parser ktm_lhe_parser = {sizeof(lhe_state), read_header, read_event, NULL};
