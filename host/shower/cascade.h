/* The showers of a group of events while they grow. A line follows the quark, or else the more
 * energetic daughter, through each branching, and ends as one final parton. Only energies and
 * angles are known at this stage; lanes/kinematics.c turns them into momenta. */
#ifndef KTM_HOST_SHOWER_CASCADE_H
#define KTM_HOST_SHOWER_CASCADE_H

#include "host/shower/history.h"
#include "host/shower/shower.h"

typedef struct {
  float energy;
  uint32_t event;
  uint32_t index;  /* among the event's lines; the hard partons come first */
  int16_t flavour; /* 0 for a gluon */
  int16_t segment; /* of the history, when a node lies ahead; else 0 */
  ktm_colours colours;
  /* An event's lines are also ranked as they start. The first two are those of the Born process,
   * and each other has left a line of lower rank at this angle. */
  uint32_t rank, parent_rank;
  float opening_angle2;
  ktm_float3 normal;
} ktm_line;

/* The lines that still evolve are rows of a table, so that lanes load a column as it lies. */
enum {
  /* Real numbers. */
  KTM_ACTIVE_ENERGY,
  KTM_ACTIVE_ANGLE2, /* that it has come down to */
  KTM_ACTIVE_STOP,   /* the angle2 of its next node; 0 if it has none */
  KTM_ACTIVE_VETO,   /* this and the next as in ktm_history */
  KTM_ACTIVE_CEILING,
  KTM_ACTIVE_MASS,
  /* Whole numbers. */
  KTM_ACTIVE_LINE, /* its place in the cascade's lines */
  KTM_ACTIVE_LABEL,
  KTM_ACTIVE_COLUMNS
};

/* A label holds a line's event in its lowest bits, then two flags, then its index. */
enum {
  KTM_LABEL_EVENT = 255,
  KTM_LABEL_QUARK = 256,
  KTM_LABEL_INTERNAL = 512,
  KTM_LABEL_INDEX_SHIFT = 16
};
_Static_assert(KTM_SHOWER_GROUP <= KTM_LABEL_EVENT + 1, "a label holds the event");

typedef union {
  float real;
  uint32_t whole;
} ktm_cell;

typedef struct {
  const ktm_history *history;
  const ktm_colours *hard_colours;
  uint32_t first_line, line_count;
  uint32_t started_lines;
  int32_t last_tag;
  double energy;
  double spare_energy; /* what the quark masses leave of it */
} ktm_cascade_event;

/* Where the parts of an event are once it has momenta. */
typedef struct {
  uint32_t count;
  uint32_t column;          /* in its tile */
  const ktm_tile_row *rows; /* by rank */
  uint32_t *lines;          /* by rank */
  ktm_particle *partons;    /* by index; particles.h fills them */
} ktm_finished_event;

typedef struct {
  ktm_stream stream;
  uint32_t first_item;
  double *weight_ratios;
  size_t event_count, line_count, active_count;
  size_t capacity; /* of the lines, and of each of the other arrays */
  ktm_line *lines;
  ktm_cell *active[KTM_ACTIVE_COLUMNS];
  uint32_t *ranked_lines;
  ktm_particle *particles;
  void *scratch; /* aligned for lanes */
  size_t scratch_bytes;
  ktm_cascade_event event[KTM_SHOWER_GROUP];
  ktm_finished_event finished[KTM_SHOWER_GROUP];
  ktm_momentum_tile tile[KTM_SHOWER_GROUP / KTM_TILE_STATES];
} ktm_cascade;

enum { KTM_MOST_CHANGES = 128 };
/* The flags of an outcome. The bits below them are random. */
enum {
  KTM_AT_NODE_BIT = 27, /* it is no branching, and only the row counts */
  KTM_ABOVE_VETO_BIT,   /* so it happens only if it is absorbed */
  KTM_SPLITS_BIT        /* into a quark pair, by its channel */
};

/* The lines that have reached a node, or whose branching the evolution has accepted. */
typedef struct {
  unsigned count;
  uint32_t row[KTM_MOST_CHANGES]; /* of the active lines */
  uint32_t outcome[KTM_MOST_CHANGES];
  float channel[KTM_MOST_CHANGES];
  float kept_energy[KTM_MOST_CHANGES], emitted_energy[KTM_MOST_CHANGES];
  float emitted_start[KTM_MOST_CHANGES];
  float normal[3][KTM_MOST_CHANGES];
} ktm_changes;

/* Makes room for this many more lines. */
bool ktm_cascade_reserve(ktm_cascade *cascade, size_t lines);
/* NULL means out of memory. */
void *ktm_cascade_scratch(ktm_cascade *cascade, size_t bytes);
void ktm_cascade_release(ktm_cascade *cascade);

/* Both add the lines that they start to the active ones. The first needs each event's history, hard
 * colours and energies. */
void ktm_cascade_seed(const ktm_shower *shower, ktm_cascade *cascade);
void ktm_cascade_change(const ktm_shower *shower, ktm_cascade *cascade, const ktm_changes *changes);

#endif
