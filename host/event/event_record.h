/* The inside of the event record, for code that fills or reads it at speed.
 *
 * An event is built in place, after the last one: ktm_record_begin, then ktm_record_add_rows for
 * each table and plain stores into `at`, then ktm_record_commit. Until then it does not count, and
 * the next ktm_record_begin drops it. event_graph.h completes the columns that follow from others.
 */
#ifndef KTM_HOST_EVENT_EVENT_RECORD_H
#define KTM_HOST_EVENT_EVENT_RECORD_H

#include "host/base/buffer.h"
#include "host/base/error.h"
#include "ktmerge/event_record.h"

#include <string.h>

/* In one event. */
enum { KTM_MAX_PARTICLES = 100000, KTM_MAX_VERTICES = 2 * KTM_MAX_PARTICLES };

typedef enum {
  KTM_EVENT_ROWS,
  KTM_WEIGHT_ROWS,
  KTM_PARTICLE_ROWS,
  KTM_VERTEX_ROWS,
  KTM_ATTRIBUTE_BYTES,
  KTM_UNCONVERTED_ROWS,
  KTM_RECORD_TABLES
} ktm_record_table;

/* In the order of ktm_record_columns: the type, the name, the table and the values in a row. */
/* clang-format off */
#define KTM_EACH_COLUMN(COLUMN, OFFSETS)                                                           \
  COLUMN(int64_t, number, KTM_EVENT_ROWS, 1)                                                       \
  COLUMN(double, weights, KTM_WEIGHT_ROWS, 1)                                                      \
  COLUMN(double, scale, KTM_EVENT_ROWS, 1)                                                         \
  COLUMN(double, alpha_s, KTM_EVENT_ROWS, 1)                                                       \
  COLUMN(double, alpha, KTM_EVENT_ROWS, 1)                                                         \
  COLUMN(double, beam_energy, KTM_EVENT_ROWS, 2)                                                   \
  COLUMN(double, origin, KTM_EVENT_ROWS, 4)                                                        \
  COLUMN(int32_t, hard_count, KTM_EVENT_ROWS, 1)                                                   \
  OFFSETS(int64_t, particle_offsets, KTM_EVENT_ROWS, 1)                                            \
  COLUMN(int32_t, id, KTM_PARTICLE_ROWS, 1)                                                        \
  COLUMN(int32_t, status, KTM_PARTICLE_ROWS, 1)                                                    \
  COLUMN(double, e, KTM_PARTICLE_ROWS, 1)                                                          \
  COLUMN(double, px, KTM_PARTICLE_ROWS, 1)                                                         \
  COLUMN(double, py, KTM_PARTICLE_ROWS, 1)                                                         \
  COLUMN(double, pz, KTM_PARTICLE_ROWS, 1)                                                         \
  COLUMN(double, mass, KTM_PARTICLE_ROWS, 1)                                                       \
  COLUMN(int32_t, colour, KTM_PARTICLE_ROWS, 1)                                                    \
  COLUMN(int32_t, anticolour, KTM_PARTICLE_ROWS, 1)                                                \
  COLUMN(double, spin, KTM_PARTICLE_ROWS, 1)                                                       \
  COLUMN(double, lifetime, KTM_PARTICLE_ROWS, 1)                                                   \
  COLUMN(int32_t, first_mother, KTM_PARTICLE_ROWS, 1)                                              \
  COLUMN(int32_t, last_mother, KTM_PARTICLE_ROWS, 1)                                               \
  COLUMN(int32_t, vertex, KTM_PARTICLE_ROWS, 1)                                                    \
  COLUMN(int32_t, end_vertex, KTM_PARTICLE_ROWS, 1)                                                \
  COLUMN(double, x, KTM_PARTICLE_ROWS, 1)                                                          \
  COLUMN(double, y, KTM_PARTICLE_ROWS, 1)                                                          \
  COLUMN(double, z, KTM_PARTICLE_ROWS, 1)                                                          \
  COLUMN(double, t, KTM_PARTICLE_ROWS, 1)                                                          \
  OFFSETS(int64_t, vertex_offsets, KTM_EVENT_ROWS, 1)                                              \
  COLUMN(int32_t, vertex_status, KTM_VERTEX_ROWS, 1)                                               \
  COLUMN(double, vertex_x, KTM_VERTEX_ROWS, 1)                                                     \
  COLUMN(double, vertex_y, KTM_VERTEX_ROWS, 1)                                                     \
  COLUMN(double, vertex_z, KTM_VERTEX_ROWS, 1)                                                     \
  COLUMN(double, vertex_t, KTM_VERTEX_ROWS, 1)                                                     \
  COLUMN(int32_t, vertex_has_position, KTM_VERTEX_ROWS, 1)                                         \
  OFFSETS(int64_t, attribute_offsets, KTM_EVENT_ROWS, 1)                                           \
  COLUMN(char, attribute_text, KTM_ATTRIBUTE_BYTES, 1)                                             \
  COLUMN(double, momentum_unit, KTM_EVENT_ROWS, 1)                                                 \
  COLUMN(double, length_unit, KTM_EVENT_ROWS, 1)                                                   \
  OFFSETS(int64_t, unconverted_offsets, KTM_EVENT_ROWS, 1)                                         \
  COLUMN(double, unconverted, KTM_UNCONVERTED_ROWS, 1)
/* clang-format on */

#define KTM_DECLARE_COLUMN(type, name, table, width) type *name;
#define KTM_SKIP_COLUMN(type, name, table, width)

/* ktm_record_columns, to write to. */
typedef struct {
  size_t size, count, weight_count;
  KTM_EACH_COLUMN(KTM_DECLARE_COLUMN, KTM_DECLARE_COLUMN)
} ktm_columns;

/* The rows of one event in one table. */
typedef struct {
  size_t first, count;
} ktm_rows;

struct ktm_event_record {
  union {
    ktm_columns at;
    ktm_record_columns view;
  };
  ktm_rows open[KTM_RECORD_TABLES]; /* of the event that is being built */
  size_t capacity[KTM_RECORD_TABLES];
  ktm_buffer scratch;
};

static inline ktm_rows ktm_rows_of(const int64_t *offsets, size_t event) {
  return (ktm_rows){(size_t)offsets[event], (size_t)(offsets[event + 1] - offsets[event])};
}

/* These three are false for lack of memory. */
bool ktm_record_grow(ktm_event_record *record, ktm_record_table table, size_t rows);
/* The event has row at.count, where all is unknown and the units are 1. It has no other rows. */
bool ktm_record_begin(ktm_event_record *record);
/* The new rows are not initialised, and the table's columns may move. */
static inline bool ktm_record_add_rows(ktm_event_record *record, ktm_record_table table,
                                       size_t count) {
  const size_t needed = record->open[table].first + record->open[table].count + count;
  if (needed > record->capacity[table] && !ktm_record_grow(record, table, needed)) return false;
  record->open[table].count += count;
  return true;
}

/* Adds rows for the event's weights. It fails unless the other events have as many. */
ktm_status ktm_record_add_weights(ktm_event_record *record, size_t count, double **weights,
                                  ktm_error *error);
/* Each is at no position, with status 0. */
bool ktm_record_add_vertices(ktm_event_record *record, size_t count);
bool ktm_record_add_attribute(ktm_event_record *record, int32_t owner, const char *name,
                              size_t name_length, const char *value);
void ktm_record_commit(ktm_event_record *record);
/* The last event is being built again, with all that it has. */
void ktm_record_reopen(ktm_event_record *record);
/* Keeps the first events. */
void ktm_record_truncate(ktm_event_record *record, size_t count);

/* Fills the whole row: the particle has no mothers, no vertices and no lifetime. */
static inline void ktm_record_set_particle(const ktm_columns *restrict at, size_t row,
                                           const ktm_particle *restrict particle, int32_t status) {
  at->id[row] = particle->id;
  at->status[row] = status;
  at->e[row] = particle->momentum.e;
  at->px[row] = particle->momentum.px;
  at->py[row] = particle->momentum.py;
  at->pz[row] = particle->momentum.pz;
  at->mass[row] = particle->mass;
  at->colour[row] = particle->colour;
  at->anticolour[row] = particle->anticolour;
  at->spin[row] = KTM_UNKNOWN_SPIN;
  at->first_mother[row] = at->last_mother[row] = at->vertex[row] = at->end_vertex[row] = 0;
  at->lifetime[row] = at->x[row] = at->y[row] = at->z[row] = at->t[row] = 0;
}

static inline ktm_particle ktm_record_particle_at(const ktm_columns *at, size_t row) {
  return (ktm_particle){{at->e[row], at->px[row], at->py[row], at->pz[row]},
                        at->mass[row],
                        at->id[row],
                        at->colour[row],
                        at->anticolour[row]};
}

typedef struct {
  int32_t owner;
  const char *name, *value;
} ktm_attribute;

/* Takes the first attribute off `rest`, which are bytes of attribute_text. False if it has none. */
bool ktm_next_attribute(const ktm_columns *at, ktm_rows *rest, ktm_attribute *attribute);
/* Whether the bytes are three C strings for each attribute, as that call needs. */
bool ktm_attribute_text_is_whole(const ktm_columns *at, ktm_rows bytes);
/* Moves the attributes that stay to the byte `to`, which is not after theirs. Returns their end. */
size_t ktm_keep_attributes(const ktm_columns *at, ktm_rows bytes, size_t to,
                           bool (*keeps)(const ktm_attribute *));
/* The last of that name, or NULL. */
const char *ktm_find_attribute(const ktm_columns *at, ktm_rows bytes, int32_t owner,
                               const char *name);
/* Why no file could hold the attribute, or NULL. */
const char *ktm_attribute_fault(const char *name, const char *value);

#endif
