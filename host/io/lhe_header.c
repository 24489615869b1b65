/* A Les Houches file up to the end of <init>. */
#include "host/io/lhe_parse.h"
#include "host/io/weight_names.h"

static ktm_status read_processes(ktm_parse *parse, ktm_error *error) {
  enum { ID, ENERGY = 2, STRATEGY = 8, PROCESSES, BEAM_FIELDS };
  enum { PB, ERROR_PB, MAXIMUM, PROCESS_FIELDS = 4 };
  ktm_sample_info *info = &parse->sample.info;
  double run[BEAM_FIELDS], process[PROCESS_FIELDS];
  KTM_TRY(ktm_lhe_read_numbers(parse, "the 10 numbers that open <init>", run, BEAM_FIELDS, error));
  for (int64_t i = 0; (double)i < fabs(run[PROCESSES]); i++) {
    KTM_TRY(
        ktm_lhe_read_numbers(parse, "the 4 numbers of a process", process, PROCESS_FIELDS, error));
    ktm_foreign_add_process(&parse->cross_section, process[PB], process[ERROR_PB]);
  }
  ktm_foreign_set_strategy(&parse->cross_section, run[STRATEGY]);
  ktm_parse_declare_beams(parse, &run[ID], &run[ENERGY]);
  info->weighted = fabs(run[STRATEGY]) != 3;
  return KTM_OK;
}

static bool is_process_line(const char *text) {
  int numbers = 0;
  for (double value; ktm_take_real(&text, &value);)
    numbers++;
  return numbers == 4;
}

/* One with a `weightname` is of another weight, whose cross section follows from the events. */
static void take_xsecinfo(ktm_parse *parse) {
  ktm_lhe_state *lhe = parse->state;
  const char *weight = ktm_markup_attribute(&lhe->markup, &lhe->token, "weightname");
  const ktm_cross_section processes = parse->cross_section.stated;
  ktm_cross_section total = {0};
  if ((weight && *weight) || !ktm_lhe_real_attribute(lhe, "totxsec", &total.pb)) return;
  if (fabs(total.pb - processes.pb) <= 1e-4 * fabs(processes.pb)) return;
  if (!ktm_lhe_real_attribute(lhe, "xsecerr", &total.error_pb) && processes.pb != 0)
    total.error_pb = processes.error_pb * fabs(total.pb / processes.pb);
  ktm_foreign_state_total(&parse->cross_section, total);
  if (processes.pb != 0 && !ktm_cross_sections_agree(parse->cross_section.stated, processes))
    ktm_parse_warn(parse,
                   "<xsecinfo> states %g pb, which is taken, but the processes add up to %g pb",
                   total.pb, processes.pb);
}

static ktm_status read_rest_of_init(ktm_parse *parse, ktm_error *error) {
  ktm_lhe_state *lhe = parse->state;
  bool names_files = false;
  for (bool before_tags = true; !ktm_lhe_is_tag(lhe, "/init");) {
    KTM_TRY(ktm_lhe_advance(parse, error));
    before_tags &= lhe->token.kind == KTM_MARKUP_TEXT;
    if (before_tags && is_process_line(lhe->token.text))
      return ktm_lines_fail(parse->lines, error, "<init> has more processes than it announces");
    lhe->token_waits = ktm_lhe_is_tag(lhe, "event") || ktm_lhe_is_tag(lhe, "eventgroup") ||
                       ktm_lhe_is_tag(lhe, "/LesHouchesEvents");
    if (lhe->token_waits) break;
    if (ktm_lhe_is_tag(lhe, "xsecinfo")) take_xsecinfo(parse);
    names_files |= ktm_lhe_is_tag(lhe, "eventfile");
    KTM_TRY(ktm_lhe_declare_weight(parse, error));
  }
  if (names_files)
    ktm_parse_warn(parse, "the events in the files that <eventfile> names are not read");
  return KTM_OK;
}

ktm_status ktm_lhe_read_header(ktm_parse *parse, ktm_error *error) {
  ktm_lhe_state *lhe = parse->state;
  lhe->markup = (ktm_markup){.lines = parse->lines, .rest = parse->first_line};
  KTM_TRY(ktm_lhe_advance(parse, error));
  if (!ktm_lhe_is_tag(lhe, "LesHouchesEvents"))
    return ktm_lhe_expected(parse, "<LesHouchesEvents>", error);
  parse->nominal_is_first = true;
  KTM_TRY(ktm_parse_add_weight(parse, NULL, error));
  while (!ktm_lhe_is_tag(lhe, "init")) {
    KTM_TRY(ktm_lhe_advance(parse, error));
    if (ktm_lhe_is_tag(lhe, "/LesHouchesEvents")) return ktm_lhe_expected(parse, "<init>", error);
    KTM_TRY(ktm_lhe_declare_weight(parse, error));
    KTM_TRY(ktm_lhe_read_metadata(parse, error));
  }
  lhe->weights.in_header = parse->names.count;
  KTM_TRY(read_processes(parse, error));
  KTM_TRY(read_rest_of_init(parse, error));
  lhe->weights.declared = parse->names.count;
  return ktm_parse_adopt_metadata(parse, error);
}
