/* What a format must provide to be read. event_reader.c adds batches, and the account of a file
 * that is cut off. */
#ifndef KTM_HOST_IO_PARSER_H
#define KTM_HOST_IO_PARSER_H

#include "host/base/error.h"
#include "host/io/foreign_cross_section.h"
#include "host/io/les_houches.h"
#include "host/io/lines.h"

#include <math.h>

enum { KTM_MAX_METADATA_BYTES = KTM_MAX_LINE_BYTES, KTM_MAX_WEIGHT_NAME = 256 };
/* Of one event. */
enum { KTM_MAX_ATTRIBUTE_BYTES = 64 << 20 };

typedef struct {
  const char *path;
  ktm_monitor monitor;
  ktm_lines *lines; /* NULL for a binary format */
  char *first_line; /* the one that told the format */
  void *state;      /* the parser's own */

  /* What the file says of itself. */
  ktm_buffer metadata[KTM_METADATA_BLOCKS]; /* empty in a file of another program */
  ktm_sample sample;
  ktm_foreign_cross_section cross_section;
  ktm_name_list names;   /* of the weights, as the file has them */
  bool nominal_is_first; /* by the format's rules, whatever the names */
  int nominal;
  bool warned_of_beams, warned_of_emptiness;

  /* For a ktm_run_info. */
  ktm_name_list tools, attributes;
  ktm_buffer hepmc_names;
  bool hepmc_unweighted;

  /* The event that is being parsed is the one that this record is building. */
  ktm_event_record *record;
  double trials;         /* as ktm_foreign_add_event takes them */
  ktm_buffer weights;    /* in the order of `names` */
  ktm_error graph_fault; /* the first; the final state is good all the same */

  uint64_t events_read;
  bool ended, cut_off;
} ktm_parse;

typedef struct {
  size_t state_bytes; /* zeroed at the start */
  /* Reads up to the first event, and calls ktm_parse_adopt_metadata. */
  ktm_status (*header)(ktm_parse *parse, ktm_error *error);
  /* Parses an event, or reads the trailer and sets `ended`. The first event may still complete
   * the names and the beams of a foreign file. With `skip` nothing of an event is needed. */
  ktm_status (*event)(ktm_parse *parse, bool skip, ktm_error *error);
  void (*free_state)(void *state); /* may be NULL */
} ktm_parser;

extern const ktm_parser ktm_lhe_parser, ktm_hepmc_parser;

static inline bool ktm_parse_is_ours(const ktm_parse *parse) {
  return parse->metadata[KTM_METADATA_SAMPLE].size > 0;
}

/* Whether the event that is being parsed may complete what the header said. */
static inline bool ktm_parse_is_learning(const ktm_parse *parse) {
  return parse->events_read == 0 && !ktm_parse_is_ours(parse);
}

/* Puts the file's name first. */
void ktm_parse_warn(const ktm_parse *parse, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The block of metadata with this name, or NULL. */
ktm_buffer *ktm_parse_find_metadata(ktm_parse *parse, const char *name);
ktm_status ktm_parse_extend_metadata(ktm_parse *parse, ktm_buffer *block, const char *text,
                                     ktm_error *error);
/* In one of our files, the metadata replaces whatever else the header said of the sample. */
ktm_status ktm_parse_adopt_metadata(ktm_parse *parse, ktm_error *error);

static inline double *ktm_parse_weights(const ktm_parse *parse) {
  return (double *)parse->weights.data;
}
static inline int ktm_parse_weight_count(const ktm_parse *parse) {
  return (int)(parse->weights.size / sizeof(double));
}
static inline ktm_status ktm_parse_append_weight(ktm_parse *parse, double value, ktm_error *error) {
  ktm_buffer_append(&parse->weights, &value, sizeof value);
  return parse->weights.failed ? ktm_out_of_memory(error) : KTM_OK;
}

/* Checks the number of particles that an event announces, and adds their rows. */
ktm_status ktm_parse_expect_particles(ktm_parse *parse, int count, ktm_error *error);
/* Reads px, py, pz, E and the mass. */
bool ktm_take_momentum(const char **cursor, ktm_particle *particle);
bool ktm_take_hard_count(const char *cursor, ktm_parse *parse);

void ktm_parse_graph_fault(ktm_parse *parse, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* Completes the graph with a function of event_graph.h, or else drops it and keeps the fault. */
ktm_status ktm_parse_end_graph(ktm_parse *parse,
                               ktm_status (*complete)(ktm_event_record *, ktm_error *),
                               ktm_error *error);
/* Once a Les Houches event has its particles. `process` is IDPRUP. */
ktm_status ktm_parse_end_les_houches(ktm_parse *parse, double process, ktm_error *error);

/* The nearest one, for a number that a file gives as a real. */
static inline int32_t ktm_to_integer(double value) {
  return (int32_t)fmax(fmin(value, INT32_MAX), INT32_MIN);
}

/* Of a beam in that row of the record. In our own events it is that before the boost of a crossing
 * angle, as the run has it. */
double ktm_parse_beam_energy(const ktm_parse *parse, size_t row);
/* The beams of <init>, or the like of it. */
void ktm_parse_declare_beams(ktm_parse *parse, const double id[2], const double energy[2]);
/* The first beam should move along +z, but only an event's incoming particles tell. */
void ktm_parse_orient_beams(ktm_parse *parse, int32_t incoming_id, double pz);

/* Faults: the file ends in the wrong place; it goes on after its end. */
static inline ktm_status ktm_parse_cut_off(ktm_parse *parse, ktm_error *error) {
  parse->cut_off = true;
  return ktm_fail(error, KTM_BAD_INPUT, "%s is cut off", parse->path);
}

static inline ktm_status ktm_parse_second_file(const ktm_parse *parse, ktm_error *error) {
  return ktm_lines_fail(parse->lines, error, "a second file starts here; give each one separately");
}

#endif
