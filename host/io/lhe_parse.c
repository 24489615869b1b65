#include "host/io/lhe_parse.h"

#include "host/base/escape.h"

ktm_status ktm_lhe_advance(ktm_parse *parse, ktm_error *error) {
  ktm_lhe_state *lhe = parse->state;
  KTM_TRY(ktm_markup_next(&lhe->markup, &lhe->token, error));
  return lhe->token.kind == KTM_MARKUP_END ? ktm_parse_cut_off(parse, error) : KTM_OK;
}

ktm_status ktm_lhe_expected(const ktm_parse *parse, const char *what, ktm_error *error) {
  const ktm_lhe_state *lhe = parse->state;
  return ktm_lines_fail(parse->lines, error, "expected %s, found '%s%.160s'", what,
                        lhe->token.kind == KTM_MARKUP_TAG ? "<" : "",
                        ktm_skip_blanks(lhe->token.text));
}

ktm_status ktm_lhe_next_data(ktm_parse *parse, const char *what, ktm_error *error) {
  const ktm_lhe_state *lhe = parse->state;
  do
    KTM_TRY(ktm_lhe_advance(parse, error));
  while (lhe->token.kind == KTM_MARKUP_TEXT && !ktm_lhe_is_data(lhe));
  return ktm_lhe_is_data(lhe) ? KTM_OK : ktm_lhe_expected(parse, what, error);
}

ktm_status ktm_lhe_read_numbers(ktm_parse *parse, const char *what, double *values, int count,
                                ktm_error *error) {
  KTM_TRY(ktm_lhe_next_data(parse, what, error));
  const char *cursor = ((ktm_lhe_state *)parse->state)->token.text;
  for (int i = 0; i < count; i++)
    if (!ktm_take_real(&cursor, &values[i])) return ktm_lhe_expected(parse, what, error);
  return KTM_OK;
}

bool ktm_lhe_real_attribute(ktm_lhe_state *lhe, const char *name, double *value) {
  const char *text = ktm_markup_attribute(&lhe->markup, &lhe->token, name);
  double read;
  if (!text || !ktm_take_real(&text, &read)) return false;
  *value = read;
  return true;
}

ktm_status ktm_lhe_read_metadata(ktm_parse *parse, ktm_error *error) {
  ktm_lhe_state *lhe = parse->state;
  if (lhe->token.kind != KTM_MARKUP_TAG) return KTM_OK;
  ktm_buffer *block = ktm_parse_find_metadata(parse, lhe->token.text);
  const bool is_settled = parse->sample.weights.count > 0;
  if (!block || (is_settled && block == &parse->metadata[KTM_METADATA_SAMPLE])) return KTM_OK;
  block->size = 0;
  for (;;) {
    KTM_TRY(ktm_lhe_advance(parse, error));
    if (lhe->token.kind != KTM_MARKUP_TEXT) return KTM_OK;
    ktm_unescape_xml(lhe->token.text);
    KTM_TRY(ktm_parse_extend_metadata(parse, block, lhe->token.text, error));
    if (block != &parse->metadata[KTM_METADATA_MANIFEST])
      KTM_TRY(ktm_parse_extend_metadata(parse, block, "\n", error));
  }
}
