/* Reads Les Houches event files of versions 1 to 3. */
#include "host/io/lhe_parse.h"

static bool take_particle(const char *cursor, ktm_lhe_row *row) {
  ktm_particle *particle = &row->particle;
  return ktm_take_integer(&cursor, &particle->id) && ktm_take_integer(&cursor, &row->status) &&
         ktm_take_integer(&cursor, &row->mothers[0]) &&
         ktm_take_integer(&cursor, &row->mothers[1]) &&
         ktm_take_integer(&cursor, &particle->colour) &&
         ktm_take_integer(&cursor, &particle->anticolour) && ktm_take_momentum(&cursor, particle) &&
         ktm_take_real(&cursor, &row->lifetime) && ktm_take_real(&cursor, &row->spin) &&
         (!*(cursor = ktm_skip_blanks(cursor)) || *cursor == '#');
}

static ktm_status read_particles(ktm_parse *parse, ktm_error *error) {
  enum { COUNT, PROCESS, WEIGHT, SCALE, ALPHA, ALPHA_S, FIELDS };
  const ktm_lhe_state *lhe = parse->state;
  const ktm_columns *at = &parse->record->at;
  double first[FIELDS];
  KTM_TRY(ktm_lhe_read_numbers(parse, "the 6 numbers that open an event", first, FIELDS, error));
  KTM_TRY(ktm_parse_expect_particles(parse, ktm_to_integer(first[COUNT]), error));
  at->scale[at->count] = first[SCALE];
  at->alpha[at->count] = first[ALPHA];
  at->alpha_s[at->count] = first[ALPHA_S];
  const ktm_rows particles = parse->record->open[KTM_PARTICLE_ROWS];
  for (size_t i = 0; i < particles.count; i++) {
    const char *what = "the 13 numbers of a particle";
    ktm_lhe_row row;
    KTM_TRY(ktm_lhe_next_data(parse, what, error));
    if (!take_particle(lhe->token.text, &row)) return ktm_lhe_expected(parse, what, error);
    ktm_lhe_store_row(at, particles.first + i, &row);
  }
  KTM_TRY(ktm_parse_end_les_houches(parse, first[PROCESS], error));
  return ktm_lhe_begin_weights(parse, first[WEIGHT], error);
}

static ktm_status read_weights(ktm_parse *parse, const char *id, ktm_error *error) {
  const ktm_lhe_state *lhe = parse->state;
  for (const char *cursor = lhe->token.text;
       *(cursor = ktm_skip_blanks(cursor)) && *cursor != '#';) {
    double value;
    if (!ktm_take_real(&cursor, &value)) return ktm_lhe_expected(parse, "a weight", error);
    KTM_TRY(ktm_lhe_add_weight(parse, id, value, error));
  }
  return KTM_OK;
}

static ktm_status read_remark(ktm_parse *parse, ktm_error *error) {
  const char *text = ktm_skip_blanks(((ktm_lhe_state *)parse->state)->token.text);
  if (take_particle(text, &(ktm_lhe_row){0}))
    return ktm_lines_fail(parse->lines, error, "the event has more particles than it announces");
  if (!ktm_parse_is_ours(parse) || !ktm_take_word(&text, "#partons")) return KTM_OK;
  return ktm_take_hard_count(text, parse) ? KTM_OK
                                          : ktm_lhe_expected(parse, "a number of partons", error);
}

/* <wgt id> is from version 3, and <weight name> from version 2. NULL for any other tag. */
static const char *weight_id(ktm_lhe_state *lhe) {
  const bool is_wgt = ktm_lhe_is_tag(lhe, "wgt");
  if (!is_wgt && !ktm_lhe_is_tag(lhe, "weight")) return NULL;
  const char *id = ktm_markup_attribute(&lhe->markup, &lhe->token, "id");
  if (!id) id = ktm_markup_attribute(&lhe->markup, &lhe->token, "name");
  return id || is_wgt ? id : "";
}

static ktm_status read_event_body(ktm_parse *parse, ktm_error *error) {
  ktm_lhe_state *lhe = parse->state;
  KTM_TRY(read_particles(parse, error));
  const char *id = NULL;
  for (bool in_weights = false;;) {
    KTM_TRY(ktm_lhe_advance(parse, error));
    if (lhe->token.kind == KTM_MARKUP_TEXT) {
      KTM_TRY(in_weights ? read_weights(parse, id, error) : read_remark(parse, error));
      continue;
    }
    if (ktm_lhe_is_tag(lhe, "/event")) return ktm_lhe_end_weights(parse, error);
    if (ktm_lhe_is_tag(lhe, "event")) return ktm_lhe_expected(parse, "</event>", error);
    id = weight_id(lhe);
    if (!id && ktm_lhe_is_tag(lhe, "wgt"))
      return ktm_lines_fail(parse->lines, error, "a <wgt> has no id");
    if (ktm_lhe_is_tag(lhe, "weight")) KTM_TRY(ktm_lhe_make_optional(parse, id, error));
    in_weights = id || ktm_lhe_is_tag(lhe, "weights");
  }
}

/* `ntries` is the standard's. `trials` is Sherpa's, whose weights are in pb. */
static double stated_trials(ktm_parse *parse) {
  ktm_lhe_state *lhe = parse->state;
  double trials = 1;
  if (ktm_lhe_real_attribute(lhe, "trials", &trials))
    parse->cross_section.weights_in_pb = true;
  else
    ktm_lhe_real_attribute(lhe, "ntries", &trials);
  return fmax(trials, 1);
}

static void begin_group(ktm_parse *parse) {
  ktm_lhe_state *lhe = parse->state;
  if (!lhe->has_groups)
    ktm_parse_warn(parse, "the events of an <eventgroup> are read one by one, so statistical "
                          "errors ignore that they are correlated");
  lhe->in_group = lhe->has_groups = true;
  lhe->group_trials = stated_trials(parse);
}

static void count_trials(ktm_parse *parse) {
  ktm_lhe_state *lhe = parse->state;
  parse->trials = stated_trials(parse);
  if (!lhe->in_group) return;
  parse->trials = lhe->group_trials > 0 ? fmax(parse->trials, lhe->group_trials) : 0;
  lhe->group_trials = 0;
}

static ktm_status read_event(ktm_parse *parse, bool skip, ktm_error *error) {
  ktm_lhe_state *lhe = parse->state;
  for (;;) {
    if (!lhe->token_waits) KTM_TRY(ktm_markup_next(&lhe->markup, &lhe->token, error));
    lhe->token_waits = false;
    if (lhe->token.kind == KTM_MARKUP_END) break;
    if (lhe->token.kind != KTM_MARKUP_TAG) continue;
    if (ktm_lhe_is_tag(lhe, "LesHouchesEvents") || ktm_lhe_is_tag(lhe, "init") ||
        (lhe->closed && ktm_lhe_is_tag(lhe, "event")))
      return ktm_parse_second_file(parse, error);
    if (ktm_lhe_is_tag(lhe, "/event"))
      return skip ? KTM_OK : ktm_lines_fail(parse->lines, error, "</event> without <event>");
    if (ktm_lhe_is_tag(lhe, "event") && !skip) {
      count_trials(parse);
      return read_event_body(parse, error);
    }
    if (ktm_lhe_is_tag(lhe, "eventgroup")) begin_group(parse);
    lhe->in_group &= !ktm_lhe_is_tag(lhe, "/eventgroup");
    lhe->closed |= ktm_lhe_is_tag(lhe, "/LesHouchesEvents");
    if (ktm_parse_is_ours(parse)) KTM_TRY(ktm_lhe_read_metadata(parse, error));
  }
  parse->ended = lhe->closed;
  return lhe->closed ? KTM_OK : ktm_parse_cut_off(parse, error);
}

static void free_state(void *state) {
  ktm_lhe_state *lhe = state;
  ktm_markup_free(&lhe->markup);
  ktm_buffer_free(&lhe->weights.listed);
  ktm_name_list_free(&lhe->weights.optional);
}

const ktm_parser ktm_lhe_parser = {sizeof(ktm_lhe_state), ktm_lhe_read_header, read_event,
                                   free_state};
