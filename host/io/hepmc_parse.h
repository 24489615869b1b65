/* What the readers of HepMC2 and HepMC3 text share. */
#ifndef KTM_HOST_IO_HEPMC_PARSE_H
#define KTM_HOST_IO_HEPMC_PARSE_H

#include "host/io/parser.h"

/* How sure it is that a particle is a beam. */
typedef enum {
  KTM_NO_BEAM,
  KTM_WITHOUT_PARENT,
  KTM_OF_BEAM_STATUS,
  KTM_NAMED_AS_BEAM
} ktm_beam_sign;

typedef struct {
  char *line;
  bool unread; /* the line is still to be handled */
  bool is_version_2, warned_of_late_lines;
  bool closed;           /* by END_EVENT_LISTING */
  ktm_error late_fault;  /* of the line after an event, for when that line is due */
  double gev, mm;        /* the units; 0 until they are stated */
  ktm_buffer names_line; /* the first that named the weights */
  /* Of the event. */
  size_t beams[2]; /* rows */
  ktm_beam_sign beam_signs[2];
  ktm_buffer cross_sections; /* a ktm_cross_section for each weight, or only for the first */
  ktm_buffer particle_notes, vertex_notes; /* what each version keeps until the event ends */
} ktm_hepmc_state;

/* The next line that is not blank, or NULL. */
ktm_status ktm_hepmc_next_line(ktm_parse *parse, const char **line, ktm_error *error);
ktm_status ktm_hepmc_malformed(const ktm_parse *parse, ktm_error *error);
/* The rest of the current line from `cursor`, which may be changed. */
char *ktm_hepmc_writable(const ktm_parse *parse, const char *cursor);
/* Whether a line that names the weights is the first. A later one must repeat it. */
ktm_status ktm_hepmc_compare_names(ktm_parse *parse, const char *line, bool *is_first,
                                   ktm_error *error);

/* In place. */
char *ktm_hepmc_unescape(char *text);
/* Of the run, or of our trailer. It keeps one of our records, and tells whether it was one. */
ktm_status ktm_hepmc_read_metadata(ktm_parse *parse, const char *cursor, bool *found,
                                   ktm_error *error);

bool ktm_hepmc_take_units(const char *cursor, ktm_parse *parse);
/* Reads a value and its error, and adds them to the event's. */
bool ktm_hepmc_take_cross_section(const char **cursor, ktm_hepmc_state *hepmc);
void ktm_hepmc_state_cross_section(ktm_parse *parse);

/* Reads the event's number. */
bool ktm_hepmc_begin_event(ktm_parse *parse, const char **cursor);
/* Fills a row of the event, in the file's units, and notes whether the particle may be a beam. */
void ktm_hepmc_set_particle(ktm_parse *parse, size_t row, const ktm_particle *particle,
                            int32_t status, ktm_beam_sign sign);
/* Reads x, y, z and t. */
bool ktm_hepmc_take_position(const char **cursor, ktm_parse *parse, size_t vertex_row);
ktm_status ktm_hepmc_add_attribute(ktm_parse *parse, int32_t owner, const char *name,
                                   const char *value, ktm_error *error);
/* Once its particles have their vertices. */
ktm_status ktm_hepmc_end_event(ktm_parse *parse, ktm_error *error);

/* `line` follows the "E". */
ktm_status ktm_hepmc2_read_event(ktm_parse *parse, const char *line, ktm_error *error);
ktm_status ktm_hepmc3_read_event(ktm_parse *parse, const char *line, ktm_error *error);

#endif
