/* The weights of a Les Houches file (arXiv:1405.1067). <weight id> and <weightinfo name> declare
 * them, in the header or in <init>. An event gives them by name, or as a bare list in the declared
 * order, or both. The first event decides which weights a file has. One not yet given is NaN. */
#include "host/io/lhe_parse.h"
#include "host/io/weight_names.h"

static ktm_lhe_weights *weights_of(const ktm_parse *parse) {
  return &((ktm_lhe_state *)parse->state)->weights;
}

ktm_status ktm_lhe_declare_weight(ktm_parse *parse, ktm_error *error) {
  ktm_lhe_state *lhe = parse->state;
  const bool is_info = ktm_lhe_is_tag(lhe, "weightinfo");
  if (ktm_parse_is_ours(parse) || (!is_info && !ktm_lhe_is_tag(lhe, "weight"))) return KTM_OK;
  const char *name = ktm_markup_attribute(&lhe->markup, &lhe->token, is_info ? "name" : "id");
  if (!name) name = ktm_markup_attribute(&lhe->markup, &lhe->token, is_info ? "id" : "name");
  /* Where <init> repeats the header, its order is that of the lists. */
  for (int i = 1; name && i < lhe->weights.in_header; i++)
    if (strcmp(parse->names.item[i], name) == 0) {
      ktm_name_list_remove(&parse->names, i);
      lhe->weights.in_header--;
      break;
    }
  return name || is_info ? ktm_parse_add_weight(parse, name, error) : KTM_OK;
}

ktm_status ktm_lhe_begin_weights(ktm_parse *parse, double nominal, ktm_error *error) {
  ktm_lhe_weights *state = weights_of(parse);
  state->listed.size = 0;
  state->last = ktm_parse_is_ours(parse) ? -1 : 0;
  for (int i = 0; i < parse->names.count; i++)
    KTM_TRY(ktm_parse_append_weight(parse, i == 0 ? nominal : NAN, error));
  return KTM_OK;
}

/* For a weight that has no place. */
static ktm_status add_surplus(ktm_parse *parse, const char *id, double value, ktm_error *error) {
  if (ktm_parse_is_learning(parse)) {
    KTM_TRY(ktm_parse_add_weight(parse, id, error));
    return ktm_parse_append_weight(parse, value, error);
  }
  ktm_lhe_weights *state = weights_of(parse);
  if (!state->warned_of_surplus)
    ktm_parse_warn(parse,
                   "event %llu has a weight that the first one lacks ('%s'); all such are left out",
                   (unsigned long long)parse->events_read + 1, id ? id : "in <weights>");
  state->warned_of_surplus = true;
  return KTM_OK;
}

/* It starts after the last one, where events mostly have it. */
static int place_of(const ktm_parse *parse, const char *id) {
  const int count = parse->names.count, last = weights_of(parse)->last;
  if (ktm_parse_is_ours(parse) && last + 1 < count &&
      (last >= 0 || strcmp(id, parse->names.item[0]) == 0))
    return last + 1;
  for (int step = 1; step <= count; step++) {
    const int i = (last + step) % count;
    if (isnan(ktm_parse_weights(parse)[i]) && strcmp(parse->names.item[i], id) == 0) return i;
  }
  return -1;
}

ktm_status ktm_lhe_add_weight(ktm_parse *parse, const char *id, double value, ktm_error *error) {
  ktm_lhe_weights *state = weights_of(parse);
  if (!id) {
    if (state->listed.size == KTM_MAX_FILE_WEIGHTS * sizeof value)
      return ktm_lines_fail(parse->lines, error, "more than %d weights", KTM_MAX_FILE_WEIGHTS);
    ktm_buffer_append(&state->listed, &value, sizeof value);
    return state->listed.failed ? ktm_out_of_memory(error) : KTM_OK;
  }
  const int place = place_of(parse, id);
  if (place < 0) return add_surplus(parse, id, value, error);
  ktm_parse_weights(parse)[state->last = place] = value;
  return KTM_OK;
}

ktm_status ktm_lhe_make_optional(ktm_parse *parse, const char *id, ktm_error *error) {
  ktm_name_list *optional = &weights_of(parse)->optional;
  if (!ktm_parse_is_learning(parse) || optional->count == KTM_MAX_FILE_WEIGHTS) return KTM_OK;
  return ktm_name_list_add(optional, id) ? KTM_OK : ktm_out_of_memory(error);
}

static int count_missing(const ktm_parse *parse) {
  int missing = 0;
  for (int i = 0; i < parse->names.count; i++)
    missing += isnan(ktm_parse_weights(parse)[i]) != 0;
  return missing;
}

/* HepMC3's writer lists every declared weight, and names some of them again, with fewer digits. */
static bool lists_all_declared(const ktm_parse *parse, const double *listed, int count) {
  if (count != weights_of(parse)->declared - 1) return false;
  for (int i = 0; i < count; i++)
    if (fabs(ktm_parse_weights(parse)[i + 1] - listed[i]) > 1e-4 * fabs(listed[i])) return false;
  return true;
}

static ktm_status place_list(ktm_parse *parse, const double *listed, int count, ktm_error *error) {
  const int missing = count_missing(parse);
  double *weights = ktm_parse_weights(parse);
  if (count != missing && lists_all_declared(parse, listed, count)) {
    for (int i = 0; i < count; i++)
      if (isnan(weights[i + 1])) weights[i + 1] = listed[i];
    return KTM_OK;
  }
  if (count != missing && missing > 0 && ktm_parse_is_learning(parse))
    ktm_parse_warn(parse, "<weights> has %d numbers for %d declared names, so they may be misnamed",
                   count, missing);
  int used = 0;
  for (int i = 1; i < parse->names.count && used < count; i++) {
    if (!isnan(weights[i])) continue;
    weights[i] = listed[used++];
    KTM_TRY(ktm_lhe_make_optional(parse, parse->names.item[i], error));
  }
  while (used < count) {
    KTM_TRY(add_surplus(parse, NULL, listed[used++], error));
    KTM_TRY(ktm_lhe_make_optional(parse, parse->names.item[parse->names.count - 1], error));
  }
  return KTM_OK;
}

static void forget_missing(ktm_parse *parse) {
  const int missing = count_missing(parse), count = parse->names.count;
  double *weights = ktm_parse_weights(parse);
  for (int i = 0, kept = 0; i < count; i++) {
    if (!isnan(weights[i])) {
      weights[kept++] = weights[i];
      continue;
    }
    if (i == kept)
      ktm_parse_warn(
          parse,
          "its first event lacks %d of the declared weights, such as '%s'; they are left out",
          missing, parse->names.item[kept]);
    ktm_name_list_remove(&parse->names, kept);
    parse->weights.size -= sizeof *weights;
    weights_of(parse)->declared = 0;
  }
}

/* HepMC3's reader too takes the nominal weight for one that is absent. A short list is damage. */
static ktm_status replace_absent(ktm_parse *parse, int index, ktm_error *error) {
  ktm_lhe_weights *state = weights_of(parse);
  const char *name = parse->names.item[index];
  if (state->listed.size > 0 || ktm_name_list_find(&state->optional, name) < 0)
    return ktm_lines_fail(parse->lines, error, "the event lacks the weight '%s'", name);
  if (!state->warned_of_absence)
    ktm_parse_warn(parse,
                   "event %llu lacks the weight '%s'; the nominal weight stands in for all such",
                   (unsigned long long)parse->events_read + 1, name);
  state->warned_of_absence = true;
  ktm_parse_weights(parse)[index] = ktm_parse_weights(parse)[0];
  return KTM_OK;
}

ktm_status ktm_lhe_end_weights(ktm_parse *parse, ktm_error *error) {
  const ktm_buffer *listed = &weights_of(parse)->listed;
  if (listed->size > 0)
    KTM_TRY(place_list(parse, (const double *)listed->data, (int)(listed->size / sizeof(double)),
                       error));
  if (ktm_parse_is_learning(parse)) forget_missing(parse);
  for (int i = 0; i < parse->names.count; i++)
    if (isnan(ktm_parse_weights(parse)[i])) KTM_TRY(replace_absent(parse, i, error));
  return KTM_OK;
}
