/* The event record: every particle of a batch of events, with its history, as flat columns.
 * Momenta are in GeV, positions in mm, and times in mm/c. See docs/api.md. */
#ifndef KTMERGE_EVENT_RECORD_H
#define KTMERGE_EVENT_RECORD_H

#include "ktmerge/event.h"
#include "ktmerge/status.h"

typedef struct ktm_event_record ktm_event_record;

/* HepMC3's codes. The last four follow Pythia's, in the range that is left to generators. Events of
 * Les Houches and HDF5 files keep their own: -1 is incoming, and 1 is final there too. */
enum {
  KTM_STATUS_FINAL = 1,
  KTM_STATUS_DECAYED = 2,
  KTM_STATUS_BEAM = 4,
  KTM_STATUS_BOSON = 22,
  KTM_STATUS_HARD = 23,
  KTM_STATUS_SHOWERED = 71, /* a parton that enters a string */
  KTM_STATUS_STRING = 79    /* its id is 92 */
};

enum { KTM_UNKNOWN_SPIN = 9 };

/* Event i holds the rows from offsets[i] up to offsets[i + 1] of each table. Within an event,
 * particles and vertices are numbered from 1, as in the files, and 0 stands for none. */
typedef struct {
  size_t size; /* sizeof(ktm_record_columns); later releases add columns at the end */
  size_t count, weight_count;

  /* Events. A number that is not known is 0. */
  const int64_t *number;
  const double *weights; /* [event * weight_count + i], the nominal one first */
  const double *scale, *alpha_s, *alpha;
  const double *beam_energy; /* [event * 2 + i], as in ktm_event */
  const double *origin;      /* [event * 4 + i]: x, y, z and t of the collision */
  const int32_t *hard_count; /* of matrix-element partons */

  /* Particles. */
  const int64_t *particle_offsets;
  const int32_t *id, *status;
  const double *e, *px, *py, *pz, *mass; /* the generated mass */
  const int32_t *colour, *anticolour;
  const double *spin;     /* Les Houches' SPINUP */
  const double *lifetime; /* proper; if none is given, from the flight to its end vertex */
  /* Its mothers are those from the first to the last whose end vertex is its vertex. */
  const int32_t *first_mother, *last_mother;
  const int32_t *vertex, *end_vertex; /* where it is made, and where it ends */
  const double *x, *y, *z, *t;        /* of its vertex, or else the origin */

  /* Vertices. As in HepMC3, one that is given no position but 0 inherits that of the vertex before
   * it, or else the origin. */
  const int64_t *vertex_offsets;
  const int32_t *vertex_status;
  const double *vertex_x, *vertex_y, *vertex_z, *vertex_t;
  const int32_t *vertex_has_position; /* 0 if it is inherited */

  /* HepMC's attributes. Each is three C strings: its owner in decimal, its name and its value. The
   * owner is 0 for the event, a particle's number, or minus a vertex's. */
  const int64_t *attribute_offsets;
  const char *attribute_text;

  /* For each event, the units that a HepMC3 file gives it: 1 or 0.001 GeV, and 1 or 10 mm. */
  const double *momentum_unit, *length_unit;
  /* The numbers that it was read with, unless those units are 1: converting back would round. */
  const int64_t *unconverted_offsets;
  const double *unconverted;
} ktm_record_columns;

KTM_API ktm_status ktm_event_record_alloc(ktm_event_record **record, ktm_error *error);
KTM_API void ktm_event_record_free(ktm_event_record *record);
/* Drops the events and keeps the memory, so that filling it again allocates nothing. */
KTM_API void ktm_event_record_clear(ktm_event_record *record);

/* It lasts as long as the record. Adding events may move the columns that it points to. */
KTM_API const ktm_record_columns *ktm_event_record_columns(const ktm_event_record *record);
/* The value, or NULL if there is none. `event` counts from 0. */
KTM_API const char *ktm_event_record_attribute(const ktm_event_record *record, size_t event,
                                               int32_t owner, const char *name);

/* A row of the columns above. Particles with the same mothers share a vertex. */
typedef struct {
  int32_t id, status;
  int32_t first_mother, last_mother; /* the last may be 0 if there is one */
  ktm_momentum momentum;
  double mass;
  int32_t colour, anticolour;
  double x, y, z, t, lifetime;
} ktm_record_particle;

typedef struct {
  size_t size;          /* sizeof(ktm_record_event) */
  size_t particle_size; /* sizeof(ktm_record_particle) */
  const ktm_record_particle *particles;
  size_t particle_count;
  const double *weights; /* NULL: one weight of 1 */
  size_t weight_count;
  int64_t number;
  double scale, alpha_s, alpha, beam_energy[2];
} ktm_record_event;

/* These check what they are given, and a failure leaves the record as it was. All events of a
 * record have one number of weights. */
KTM_API ktm_status ktm_event_record_add_event(ktm_event_record *record,
                                              const ktm_record_event *event, ktm_error *error);
/* To the last event. The name has no blanks. */
KTM_API ktm_status ktm_event_record_add_attribute(ktm_event_record *record, int32_t owner,
                                                  const char *name, const char *value,
                                                  ktm_error *error);
/* Copies `count` events, from `first` on, out of another record's columns or your own arrays. It
 * needs the particles' offsets, id, status and momentum; other columns may be NULL. Without
 * `vertex_offsets`, the vertices follow from the particles' mothers and positions. With it, the
 * particles' positions are not read. */
KTM_API ktm_status ktm_event_record_append(ktm_event_record *record,
                                           const ktm_record_columns *columns, size_t first,
                                           size_t count, ktm_error *error);

#endif
