/* Events that the library's caller adds to a record. Nothing is taken on trust here, so that all
 * that reads a record can. */
#include "host/event/event_graph.h"

#include <math.h>
#include <stdlib.h>

static ktm_status check_finite(const void *column, ktm_rows rows, size_t width, const char *name,
                               ktm_record_table table, ktm_error *error) {
  static const char *const owners[KTM_RECORD_TABLES] = {[KTM_WEIGHT_ROWS] = "weight",
                                                        [KTM_PARTICLE_ROWS] = "particle",
                                                        [KTM_VERTEX_ROWS] = "vertex",
                                                        [KTM_UNCONVERTED_ROWS] = "number"};
  const double *values = (const double *)column + rows.first * width;
  for (size_t i = 0; i < rows.count * width; i++) {
    if (isfinite(values[i])) continue;
    if (!owners[table]) return ktm_fail(error, KTM_BAD_INPUT, "'%s' is %g", name, values[i]);
    return ktm_fail(error, KTM_BAD_INPUT, "'%s' is %g for %s %zu", name, values[i], owners[table],
                    i + 1);
  }
  return KTM_OK;
}

static ktm_status check_attribute(const char *name, const char *value, ktm_error *error) {
  const char *fault = ktm_attribute_fault(name, value);
  return fault ? ktm_fail(error, KTM_BAD_INPUT, "the attribute '%.60s': %s", name, fault) : KTM_OK;
}

static ktm_status check_attributes(const ktm_columns *at, ktm_rows bytes, ktm_error *error) {
  if (!ktm_attribute_text_is_whole(at, bytes))
    return ktm_fail(error, KTM_BAD_INPUT, "its attributes are not three C strings each");
  for (ktm_attribute attribute; ktm_next_attribute(at, &bytes, &attribute);)
    KTM_TRY(check_attribute(attribute.name, attribute.value, error));
  return KTM_OK;
}

static ktm_status check_and_commit(ktm_event_record *record, bool has_vertices, ktm_error *error) {
  const ktm_columns *at = &record->at;
#define CHECK(type, name, table, width)                                                            \
  if (_Generic(*at->name, double : true, default : false))                                         \
    KTM_TRY(check_finite(at->name, record->open[table], width, #name, table, error));
  KTM_EACH_COLUMN(CHECK, KTM_SKIP_COLUMN)
  const double gev = at->momentum_unit[at->count], mm = at->length_unit[at->count];
  if ((gev != 1 && gev != 1e-3) || (mm != 1 && mm != 10))
    return ktm_fail(error, KTM_BAD_INPUT,
                    "its units are %g GeV and %g mm, not 1 or 0.001 GeV and 1 or 10 mm", gev, mm);
  if ((uint32_t)at->hard_count[at->count] > KTM_MAX_PARTONS)
    return ktm_fail(error, KTM_BAD_INPUT, "it has %d hard partons, not 0 to %d",
                    at->hard_count[at->count], KTM_MAX_PARTONS);
  KTM_TRY(check_attributes(at, record->open[KTM_ATTRIBUTE_BYTES], error));
  KTM_TRY((has_vertices ? ktm_graph_from_vertices : ktm_graph_from_mothers)(record, error));
  ktm_record_commit(record);
  return KTM_OK;
}

static ktm_status add_limited_rows(ktm_event_record *record, ktm_record_table table, size_t count,
                                   ktm_error *error) {
  const bool of_particles = table == KTM_PARTICLE_ROWS;
  const size_t most = of_particles ? KTM_MAX_PARTICLES : KTM_MAX_VERTICES;
  if ((of_particles || table == KTM_VERTEX_ROWS) && count > most)
    return ktm_fail(error, KTM_BAD_INPUT, "an event has at most %zu %s, not %zu", most,
                    of_particles ? "particles" : "vertices", count);
  return ktm_record_add_rows(record, table, count) ? KTM_OK : ktm_out_of_memory(error);
}

static ktm_status add_weights(ktm_event_record *record, const double *given, size_t count,
                              ktm_error *error) {
  double *weights;
  KTM_TRY(ktm_record_add_weights(record, given ? count : 1, &weights, error));
  if (given)
    memcpy(weights, given, count * sizeof *weights);
  else
    *weights = 1;
  return KTM_OK;
}

static ktm_status add_event(ktm_event_record *record, const ktm_record_event *event,
                            ktm_error *error) {
  const ktm_columns *at = &record->at;
  if (!event->particles && event->particle_count > 0)
    return ktm_fail(error, KTM_BAD_INPUT, "its particles are NULL");
  if (!ktm_record_begin(record)) return ktm_out_of_memory(error);
  KTM_TRY(add_weights(record, event->weights, event->weight_count, error));
  KTM_TRY(add_limited_rows(record, KTM_PARTICLE_ROWS, event->particle_count, error));
  at->number[at->count] = event->number;
  at->scale[at->count] = event->scale;
  at->alpha_s[at->count] = event->alpha_s;
  at->alpha[at->count] = event->alpha;
  memcpy(at->beam_energy + 2 * at->count, event->beam_energy, sizeof event->beam_energy);
  for (size_t i = 0, row = record->open[KTM_PARTICLE_ROWS].first; i < event->particle_count;
       i++, row++) {
    const ktm_record_particle *p = &event->particles[i];
    ktm_record_set_particle(
        at, row, &(ktm_particle){p->momentum, p->mass, p->id, p->colour, p->anticolour}, p->status);
    at->first_mother[row] = p->first_mother;
    at->last_mother[row] = p->last_mother;
    at->x[row] = p->x;
    at->y[row] = p->y;
    at->z[row] = p->z;
    at->t[row] = p->t;
    at->lifetime[row] = p->lifetime;
  }
  return check_and_commit(record, false, error);
}

ktm_status ktm_event_record_add_event(ktm_event_record *record, const ktm_record_event *event,
                                      ktm_error *error) {
  if (event->size != sizeof *event || event->particle_size != sizeof *event->particles)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "set the event's size to sizeof(ktm_record_event), and its particle_size to "
                    "sizeof(ktm_record_particle)");
  ktm_error cause;
  const ktm_status status = add_event(record, event, &cause);
  if (status == KTM_OK) return KTM_OK;
  return ktm_fail(error, status, "event %lld: %s", (long long)event->number, cause.message);
}

ktm_status ktm_event_record_add_attribute(ktm_event_record *record, int32_t owner, const char *name,
                                          const char *value, ktm_error *error) {
  const ktm_columns *at = &record->at;
  if (at->count == 0) return ktm_fail(error, KTM_BAD_INPUT, "add an event before its attributes");
  KTM_TRY(check_attribute(name, value, error));
  const int64_t *offsets = owner < 0 ? at->vertex_offsets : at->particle_offsets;
  if ((size_t)llabs(owner) > ktm_rows_of(offsets, at->count - 1).count)
    return ktm_fail(error, KTM_BAD_INPUT, "the attribute '%.60s': the event has no %s %lld", name,
                    owner < 0 ? "vertex" : "particle", llabs(owner));
  /* They may be the record's own, which can move. */
  ktm_buffer *copy = &record->scratch;
  ktm_buffer_printf(copy, "%s%s", name, value);
  copy->size = 0;
  const size_t length = strlen(name);
  ktm_rows *bytes = &record->open[KTM_ATTRIBUTE_BYTES];
  *bytes = ktm_rows_of(at->attribute_offsets, at->count - 1);
  if (copy->failed ||
      !ktm_record_add_attribute(record, owner, copy->data, length, copy->data + length))
    return ktm_out_of_memory(error);
  at->attribute_offsets[at->count] = (int64_t)(bytes->first + bytes->count);
  return KTM_OK;
}

static ktm_status take_rows(ktm_event_record *record, ktm_record_table table,
                            const int64_t *offsets, size_t event, ktm_rows *rows,
                            ktm_error *error) {
  if (!offsets) return KTM_OK;
  if (offsets[event] < 0 || offsets[event + 1] < offsets[event])
    return ktm_fail(error, KTM_BAD_INPUT, "offsets must not be negative or fall, as %lld, %lld do",
                    (long long)offsets[event], (long long)offsets[event + 1]);
  rows[table] = ktm_rows_of(offsets, event);
  return add_limited_rows(record, table, rows[table].count, error);
}

static void copy_rows(void *to, size_t first, const void *from, ktm_rows rows, size_t row_bytes) {
  char *out = (char *)to + first * row_bytes;
  if (from)
    memcpy(out, (const char *)from + rows.first * row_bytes, rows.count * row_bytes);
  else
    memset(out, 0, rows.count * row_bytes);
}

static void set_defaults(ktm_event_record *record, const ktm_record_columns *from, size_t event) {
  const ktm_columns *at = &record->at;
  const ktm_rows particles = record->open[KTM_PARTICLE_ROWS];
  if (!from->number) at->number[at->count] = (int64_t)event;
  if (!from->momentum_unit) at->momentum_unit[at->count] = 1;
  if (!from->length_unit) at->length_unit[at->count] = 1;
  for (size_t row = particles.first; row < particles.first + particles.count; row++) {
    if (!from->spin) at->spin[row] = KTM_UNKNOWN_SPIN;
    if (from->mass) continue;
    const double p = hypot(hypot(at->px[row], at->py[row]), at->pz[row]);
    at->mass[row] = sqrt(fmax(0, (at->e[row] - p) * (at->e[row] + p)));
  }
}

static ktm_status copy_event(ktm_event_record *record, const ktm_record_columns *from, size_t event,
                             ktm_error *error) {
  const ktm_columns *at = &record->at;
  ktm_rows rows[KTM_RECORD_TABLES] = {[KTM_EVENT_ROWS] = {event, 1}};
  if (!ktm_record_begin(record)) return ktm_out_of_memory(error);
  KTM_TRY(add_weights(record, from->weights ? from->weights + event * from->weight_count : NULL,
                      from->weight_count, error));
  KTM_TRY(take_rows(record, KTM_PARTICLE_ROWS, from->particle_offsets, event, rows, error));
  KTM_TRY(take_rows(record, KTM_VERTEX_ROWS, from->vertex_offsets, event, rows, error));
  KTM_TRY(take_rows(record, KTM_ATTRIBUTE_BYTES, from->attribute_offsets, event, rows, error));
  KTM_TRY(take_rows(record, KTM_UNCONVERTED_ROWS, from->unconverted_offsets, event, rows, error));
#define COPY(type, name, table, width)                                                             \
  copy_rows(at->name, record->open[table].first, from->name, rows[table], (width) * sizeof(type));
  KTM_EACH_COLUMN(COPY, KTM_SKIP_COLUMN)
  set_defaults(record, from, event);
  return check_and_commit(record, from->vertex_offsets != NULL, error);
}

static ktm_status check_columns(const ktm_event_record *record, const ktm_record_columns *from,
                                ktm_error *error) {
  if (from->size != sizeof *from)
    return ktm_fail(error, KTM_BAD_INPUT, "set the columns' size to sizeof(ktm_record_columns)");
  if (!from->particle_offsets || !from->id || !from->status || !from->e || !from->px || !from->py ||
      !from->pz)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "the columns particle_offsets, id, status, e, px, py and pz are needed");
  if (from->vertex_offsets && (!from->vertex || !from->end_vertex))
    return ktm_fail(error, KTM_BAD_INPUT, "vertices need the columns vertex and end_vertex");
  bool is_own = false;
#define COMPARE(type, name, table, width) is_own |= from->name == record->at.name;
  KTM_EACH_COLUMN(COMPARE, COMPARE)
  return is_own ? ktm_fail(error, KTM_BAD_INPUT, "a record cannot append its own columns") : KTM_OK;
}

ktm_status ktm_event_record_append(ktm_event_record *record, const ktm_record_columns *columns,
                                   size_t first, size_t count, ktm_error *error) {
  KTM_TRY(check_columns(record, columns, error));
  if (first > columns->count || count > columns->count - first)
    return ktm_fail(error, KTM_BAD_INPUT, "the columns have %zu events, not %zu from %zu on",
                    columns->count, count, first);
  const size_t before = record->at.count;
  for (size_t event = first; event < first + count; event++) {
    ktm_error cause;
    const ktm_status status = copy_event(record, columns, event, &cause);
    if (status == KTM_OK) continue;
    ktm_record_truncate(record, before);
    return ktm_fail(error, status, "the event at index %zu: %s", event, cause.message);
  }
  return KTM_OK;
}
