/* Reads HepMC's text formats: all that stands outside the events. */
#include "host/io/hepmc_parse.h"
#include "host/io/weight_names.h"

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
    char *text = ktm_hepmc_writable(parse, cursor + (*cursor != '\0'));
    parse->records[i].size = 0;
    return ktm_parse_extend_record(parse, &parse->records[i], unescape(text), error);
  }
  return KTM_OK;
}

/* Names are parted by escaped line ends, and may then be empty; in files that have none, by blanks.
 */
static ktm_status read_weight_names(ktm_parse *parse, const char *cursor, ktm_error *error) {
  bool is_first;
  KTM_TRY(ktm_hepmc_compare_names(parse, cursor, &is_first, error));
  if (!is_first) return KTM_OK;
  char *names = unescape(ktm_hepmc_writable(parse, ktm_skip_blanks(cursor)));
  const bool by_lines = strchr(names, '\n') != NULL;
  for (const char *name; (name = strsep(&names, by_lines ? "\n" : " \t"));)
    if (by_lines || *name) KTM_TRY(ktm_parse_add_weight(parse, name, error));
  return KTM_OK;
}

static bool is_end(const char *line) {
  return ktm_take_word(&line, "HepMC::Asciiv3-END_EVENT_LISTING") ||
         ktm_take_word(&line, "HepMC::IO_GenEvent-END_EVENT_LISTING");
}

static ktm_status read_listing_start(ktm_parse *parse, const char *line, ktm_error *error) {
  ktm_hepmc_state *hepmc = parse->state;
  hepmc->is_version_2 = ktm_take_word(&line, "HepMC::IO_GenEvent-START_EVENT_LISTING");
  if (hepmc->is_version_2 || ktm_take_word(&line, "HepMC::Asciiv3-START_EVENT_LISTING"))
    return KTM_OK;
  return ktm_lines_fail(
      parse->lines, error,
      "of HepMC's text formats only Asciiv3 and IO_GenEvent are read, not '%.60s'", line);
}

static ktm_status read_header(ktm_parse *parse, ktm_error *error) {
  ktm_hepmc_state *hepmc = parse->state;
  *hepmc = (ktm_hepmc_state){.line = parse->first_line, .unread = true};
  parse->sample.info.weighted = true;
  for (;;) {
    const char *line;
    KTM_TRY(ktm_hepmc_next_line(parse, &line, error));
    if (!line) return ktm_parse_cut_off(parse, error);
    if (ktm_take_word(&line, "E") || is_end(line)) break;
    if (ktm_take_word(&line, "W")) {
      KTM_TRY(read_weight_names(parse, line, error));
    } else if (ktm_take_word(&line, "A")) {
      ktm_take_word(&line, "0"); /* the trailer of a file without events */
      KTM_TRY(read_record(parse, line, error));
    } else if (*line == 'H' && strstr(line, "-START_EVENT_LISTING")) {
      KTM_TRY(read_listing_start(parse, line, error));
    }
  }
  hepmc->unread = true;
  return ktm_parse_adopt_records(parse, error);
}

/* What follows an event's last particle. */
static ktm_status read_afterword(ktm_parse *parse, const char *line, ktm_error *error) {
  if (ktm_take_word(&line, "W")) return read_weight_names(parse, line, error);
  if (ktm_take_word(&line, "P"))
    return ktm_lines_fail(parse->lines, error, "the event has more particles than it announces");
  if (!ktm_take_word(&line, "A") || !ktm_take_word(&line, "0")) return KTM_OK;
  if (ktm_parse_is_ours(parse)) return read_record(parse, line, error);
  if (ktm_take_word(&line, "GenCrossSection")) {
    ktm_hepmc3_take_cross_sections(line, parse->state);
    ktm_hepmc_state_cross_section(parse);
  }
  return KTM_OK;
}

static ktm_status read_event(ktm_parse *parse, bool skip, ktm_error *error) {
  ktm_hepmc_state *hepmc = parse->state;
  for (;;) {
    const char *line;
    KTM_TRY(ktm_hepmc_next_line(parse, &line, error));
    if (!line) break;
    if (is_end(line))
      hepmc->closed = true;
    else if ((line[0] == 'H' && line[1] != ' ') || (hepmc->closed && *line == 'E'))
      return ktm_parse_second_file(parse, error);
    else if (ktm_take_word(&line, "E"))
      return skip ? KTM_OK
                  : (hepmc->is_version_2 ? ktm_hepmc2_read_event
                                         : ktm_hepmc3_read_event)(parse, line, error);
    else if (!skip || *line == 'A')
      KTM_TRY(read_afterword(parse, line, error));
  }
  parse->ended = hepmc->closed;
  return hepmc->closed ? KTM_OK : ktm_parse_cut_off(parse, error);
}

static void free_state(void *state) {
  ktm_hepmc_state *hepmc = state;
  ktm_buffer_free(&hepmc->names_line);
  ktm_buffer_free(&hepmc->cross_sections);
}

const ktm_parser ktm_hepmc_parser = {sizeof(ktm_hepmc_state), read_header, read_event, free_state};
