/* What a format must provide to be read. event_reader.c adds batches, and the account of a file
 * that is cut off. */
#ifndef KTM_HOST_IO_PARSER_H
#define KTM_HOST_IO_PARSER_H

#include "host/base/error.h"
#include "host/io/format.h"
#include "host/io/lines.h"

#include <math.h>

enum { KTM_MAX_RECORD_BYTES = KTM_MAX_LINE_BYTES, KTM_MAX_WEIGHT_NAME = 256 };

typedef struct {
  const char *path;
  ktm_lines *lines; /* NULL for a binary format */
  char *first_line; /* the one that told the format */
  void *state;      /* the parser's own */

  /* What the file says of itself. */
  ktm_buffer records[KTM_RECORDS]; /* empty in a file of another program */
  ktm_sample sample;
  ktm_cross_section cross_section; /* the last that was stated */
  char foreign_names[KTM_MAX_WEIGHTS][KTM_MAX_WEIGHT_NAME];
  bool dropped_weights;

  /* The event just parsed. Its counts and its numbers are set, and its arrays are these. */
  ktm_event event;
  double weights[KTM_MAX_WEIGHTS];
  ktm_buffer particles;
  ktm_particle hard[KTM_MAX_PARTONS];

  uint64_t events_read;
  bool ended, cut_off;
} ktm_parse;

typedef struct {
  size_t state_bytes; /* zeroed at the start */
  /* Reads up to the first event, and calls ktm_parse_adopt_records. */
  ktm_status (*header)(ktm_parse *parse, ktm_error *error);
  /* Parses an event, or reads the trailer and sets `ended`. The first event may still complete
   * the sample info of a foreign file. With `skip` nothing of an event is needed. */
  ktm_status (*event)(ktm_parse *parse, bool skip, ktm_error *error);
  void (*free_state)(void *state); /* may be NULL */
} ktm_parser;

extern const ktm_parser ktm_lhe_parser, ktm_hepmc_parser;

static inline bool ktm_parse_is_ours(const ktm_parse *parse) {
  return parse->records[KTM_RECORD_SAMPLE].size > 0;
}

/* The record of this name, or NULL. */
ktm_buffer *ktm_parse_find_record(ktm_parse *parse, const char *name);
ktm_status ktm_parse_extend_record(ktm_parse *parse, ktm_buffer *record, const char *text,
                                   ktm_error *error);
/* In one of our files, the records replace whatever else the header said of the sample. */
ktm_status ktm_parse_adopt_records(ktm_parse *parse, ktm_error *error);

/* Names the next weight of a foreign file; NULL gives it its number. Beyond KTM_MAX_WEIGHTS they
 * are dropped. */
ktm_status ktm_parse_add_weight(ktm_parse *parse, const char *name, ktm_error *error);

/* Checks the number of particles that an event announces, and makes room for them, zeroed. */
ktm_status ktm_parse_expect_particles(ktm_parse *parse, int count, ktm_error *error);
/* Reads px, py, pz, E and the mass. */
bool ktm_take_momentum(const char **cursor, ktm_particle *particle);
bool ktm_take_hard_count(const char *cursor, ktm_event *event);

static inline void ktm_add_process(ktm_cross_section *total, double pb, double error_pb) {
  *total = (ktm_cross_section){total->pb + pb, hypot(total->error_pb, error_pb)};
}

/* Half the energy of a head-on collision. */
static inline double ktm_mean_beam_energy(const double energy[2]) {
  return sqrt(fabs(energy[0] * energy[1]));
}

/* Faults: the file ends in the wrong place; it goes on after its end. */
static inline ktm_status ktm_parse_cut_off(ktm_parse *parse, ktm_error *error) {
  parse->cut_off = true;
  return ktm_fail(error, KTM_BAD_INPUT, "%s is cut off", parse->path);
}

static inline ktm_status ktm_parse_second_file(const ktm_parse *parse, ktm_error *error) {
  return ktm_lines_fail(parse->lines, error, "a second file starts here; give each one separately");
}

#endif
