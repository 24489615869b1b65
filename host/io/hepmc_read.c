/* Reads HepMC's text formats: all that stands outside the events. */
#include "host/io/hepmc_parse.h"
#include "host/io/weight_names.h"

/* More of either is taken for damage. */
enum { MOST_RUN_LINES = 10000 };

static bool has_texts(const ktm_name_list *list, const char *const *texts, int count) {
  for (int first = 0; first < list->count; first += count) {
    int same = 0;
    while (same < count && strcmp(list->item[first + same], texts[same] ? texts[same] : "") == 0)
      same++;
    if (same == count) return true;
  }
  return false;
}

/* Between events the header may be repeated, but it has been given to the caller. */
static ktm_status add_texts(ktm_parse *parse, ktm_name_list *list, const char *const *texts,
                            int count, ktm_error *error) {
  ktm_hepmc_state *hepmc = parse->state;
  if (parse->events_read > 0) {
    if (hepmc->warned_of_late_lines || has_texts(list, texts, count)) return KTM_OK;
    hepmc->warned_of_late_lines = true;
    ktm_parse_warn(parse,
                   "the run's tools and attributes after its first event, such as '%.60s', "
                   "are not read",
                   texts[0]);
    return KTM_OK;
  }
  if (list->count == count * MOST_RUN_LINES)
    return ktm_lines_fail(parse->lines, error, "the run has more than %d tools or attributes",
                          MOST_RUN_LINES);
  for (int i = 0; i < count; i++)
    if (!ktm_name_list_add(list, texts[i] ? texts[i] : "")) return ktm_out_of_memory(error);
  return KTM_OK;
}

static ktm_status read_tool(ktm_parse *parse, const char *cursor, ktm_error *error) {
  char *rest = ktm_hepmc_unescape(ktm_hepmc_writable(parse, cursor + (*cursor != '\0')));
  const char *name = strsep(&rest, "\n"), *version = strsep(&rest, "\n");
  return add_texts(parse, &parse->tools, (const char *[]){name, version, rest}, 3, error);
}

static ktm_status read_run_attribute(ktm_parse *parse, const char *cursor, ktm_error *error) {
  const char *after_owner = cursor;
  ktm_take_word(&after_owner, "0"); /* the trailer of a file without events */
  bool is_ours;
  KTM_TRY(ktm_hepmc_read_metadata(parse, after_owner, &is_ours, error));
  char *value = ktm_hepmc_writable(parse, ktm_skip_blanks(cursor));
  if (is_ours || !*value) return KTM_OK;
  const char *name = strsep(&value, " \t");
  if (value) ktm_hepmc_unescape(value);
  return add_texts(parse, &parse->attributes, (const char *[]){name, value}, 2, error);
}

/* Names are parted by escaped line ends, and may then be empty; in files that have none, by blanks.
 */
static ktm_status read_weight_names(ktm_parse *parse, const char *cursor, ktm_error *error) {
  bool is_first;
  KTM_TRY(ktm_hepmc_compare_names(parse, cursor, &is_first, error));
  if (!is_first) return KTM_OK;
  char *names = ktm_hepmc_unescape(ktm_hepmc_writable(parse, ktm_skip_blanks(cursor)));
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

/* Our own tool is the sample's info, which a writer states again. */
static ktm_status end_header(ktm_parse *parse, ktm_error *error) {
  const ktm_hepmc_state *hepmc = parse->state;
  if (!hepmc->is_version_2) ktm_buffer_printf(&parse->hepmc_names, "%s", "");
  for (int i = 0; !hepmc->is_version_2 && i < parse->names.count; i++)
    ktm_buffer_printf(&parse->hepmc_names, "%s%s", i > 0 ? "\n" : "", parse->names.item[i]);
  if (parse->hepmc_names.failed) return ktm_out_of_memory(error);
  if (ktm_parse_is_ours(parse) && ktm_name_list_find(&parse->tools, "ktmerge") == 0)
    for (int i = 0; i < 3; i++)
      ktm_name_list_remove(&parse->tools, 0);
  return ktm_parse_adopt_metadata(parse, error);
}

static ktm_status read_header(ktm_parse *parse, ktm_error *error) {
  ktm_hepmc_state *hepmc = parse->state;
  *hepmc = (ktm_hepmc_state){.line = parse->first_line, .unread = true};
  parse->sample.info.weighted = true;
  for (bool warned = false;;) {
    const char *line;
    KTM_TRY(ktm_hepmc_next_line(parse, &line, error));
    if (!line) return ktm_parse_cut_off(parse, error);
    if (ktm_take_word(&line, "E") || is_end(line)) break;
    if (ktm_take_word(&line, "W")) {
      KTM_TRY(read_weight_names(parse, line, error));
    } else if (ktm_take_word(&line, "A")) {
      KTM_TRY(read_run_attribute(parse, line, error));
    } else if (ktm_take_word(&line, "T")) {
      KTM_TRY(read_tool(parse, line, error));
    } else if (*line == 'H' && strstr(line, "-START_EVENT_LISTING")) {
      KTM_TRY(read_listing_start(parse, line, error));
    } else if (!warned && !hepmc->is_version_2 && *line != '#' &&
               strncmp(line, "HepMC::", 7) != 0 && !ktm_lines_unterminated(parse->lines)) {
      warned = true;
      ktm_parse_warn(
          parse, "lines of its header that HepMC3 does not have are passed over, such as '%.60s'",
          line);
    }
  }
  hepmc->unread = true;
  return end_header(parse, error);
}

/* What stands between events. */
static ktm_status read_afterword(ktm_parse *parse, const char *line, ktm_error *error) {
  const bool ours = ktm_parse_is_ours(parse);
  if (ktm_take_word(&line, "W")) return read_weight_names(parse, line, error);
  if (ktm_take_word(&line, "P"))
    return ktm_lines_fail(parse->lines, error, "the event has more particles than it announces");
  if (ktm_take_word(&line, "T") && !ours) return read_tool(parse, line, error);
  if (!ktm_take_word(&line, "A")) return KTM_OK;
  if (ours && ktm_take_word(&line, "0"))
    return ktm_hepmc_read_metadata(parse, line, &(bool){false}, error);
  const bool has_owner = ktm_take_integer(&line, &(int32_t){0});
  return ours || has_owner ? KTM_OK : read_run_attribute(parse, line, error);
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
  ktm_buffer_free(&hepmc->particle_notes);
  ktm_buffer_free(&hepmc->vertex_notes);
}

const ktm_parser ktm_hepmc_parser = {sizeof(ktm_hepmc_state), read_header, read_event, free_state};
