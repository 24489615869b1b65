/* What the parts of the Les Houches reader share. */
#ifndef KTM_HOST_IO_LHE_PARSE_H
#define KTM_HOST_IO_LHE_PARSE_H

#include "host/io/markup.h"
#include "host/io/parser.h"

typedef struct {
  int in_header;          /* of the names: those from before <init>, the nominal one included */
  int declared;           /* the same, up to the first event */
  int last;               /* where the event's last named weight went */
  ktm_buffer listed;      /* the event's <weights> */
  ktm_name_list optional; /* those that the first event did not give in a <wgt> */
  bool warned_of_surplus, warned_of_absence;
} ktm_lhe_weights;

typedef struct {
  ktm_markup markup;
  ktm_markup_token token;
  bool token_waits; /* it ended the header, and is still to be handled */
  ktm_lhe_weights weights;
  bool closed; /* by </LesHouchesEvents> */
  bool in_group, has_groups;
  double group_trials; /* which go to the next event of the group */
} ktm_lhe_state;

static inline bool ktm_lhe_is_tag(const ktm_lhe_state *lhe, const char *name) {
  return lhe->token.kind == KTM_MARKUP_TAG && strcmp(lhe->token.text, name) == 0;
}

static inline bool ktm_lhe_is_data(const ktm_lhe_state *lhe) {
  return lhe->token.kind == KTM_MARKUP_TEXT && *ktm_skip_blanks(lhe->token.text) != '#';
}

/* The next token, where the file must go on. */
ktm_status ktm_lhe_advance(ktm_parse *parse, ktm_error *error);
/* The next line that is no remark. `what` names it in a message. */
ktm_status ktm_lhe_next_data(ktm_parse *parse, const char *what, ktm_error *error);
ktm_status ktm_lhe_read_numbers(ktm_parse *parse, const char *what, double *values, int count,
                                ktm_error *error);
ktm_status ktm_lhe_expected(const ktm_parse *parse, const char *what, ktm_error *error);
/* Of the current tag. It leaves `value` alone if there is no such number. */
bool ktm_lhe_real_attribute(ktm_lhe_state *lhe, const char *name, double *value);
/* Does nothing unless the token opens one of our records. */
ktm_status ktm_lhe_read_metadata(ktm_parse *parse, ktm_error *error);

ktm_status ktm_lhe_read_header(ktm_parse *parse, ktm_error *error);

/* Does nothing unless the token declares a weight. */
ktm_status ktm_lhe_declare_weight(ktm_parse *parse, ktm_error *error);
/* An event's weights: XWGTUP, then those with an id and those of a list (NULL) in any order. */
ktm_status ktm_lhe_begin_weights(ktm_parse *parse, double nominal, ktm_error *error);
ktm_status ktm_lhe_add_weight(ktm_parse *parse, const char *id, double value, ktm_error *error);
/* For one that is not in a <wgt>, which later events then need not have. */
ktm_status ktm_lhe_make_optional(ktm_parse *parse, const char *id, ktm_error *error);
ktm_status ktm_lhe_end_weights(ktm_parse *parse, ktm_error *error);

#endif
