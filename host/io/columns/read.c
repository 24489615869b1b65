#include "host/io/columns/read.h"

#include "host/event/event_graph.h"
#include "host/io/hepmc_attributes.h"

#include <inttypes.h>

ktm_status ktm_column_cursor_start(ktm_column_cursor *cursor, ktm_fetch_rows *fetch,
                                   ktm_parse *parse, ktm_error *error) {
  if (!ktm_parse_is_ours(parse))
    return ktm_fail(error, KTM_BAD_INPUT, "%s has no readable %s", parse->path,
                    ktm_metadata_names[KTM_METADATA_SAMPLE]);
  KTM_TRY(ktm_parse_adopt_metadata(parse, error));
  cursor->layout = ktm_column_layout_of(parse->names.count);
  cursor->fetch = fetch;
  for (int table = 0; table < KTM_TABLES; table++)
    if (!ktm_table_rows_alloc(&cursor->layout.tables[table], &cursor->held[table].rows))
      return ktm_out_of_memory(error);
  return KTM_OK;
}

void ktm_column_cursor_free(ktm_column_cursor *cursor) {
  for (int table = 0; table < KTM_TABLES; table++)
    ktm_table_rows_free(&cursor->held[table].rows);
}

static ktm_status damaged(const ktm_parse *parse, const char *table, const char *fault,
                          ktm_error *error) {
  return ktm_fail(error, KTM_BAD_INPUT, "%s: in event %" PRIu64 ", its table of %s %s", parse->path,
                  parse->events_read + 1, table, fault);
}

static bool all_finite(const double *values, size_t count) {
  bool finite = true;
  for (size_t i = 0; i < count; i++)
    finite &= isfinite(values[i]) != 0;
  return finite;
}

/* Copies the next rows of a table to one place for each column. */
static ktm_status take_rows(ktm_column_cursor *cursor, ktm_parse *parse, int table, size_t count,
                            void *const *to, ktm_error *error) {
  const ktm_table *shape = &cursor->layout.tables[table];
  const int columns = shape->count;
  struct ktm_held_rows *held = &cursor->held[table];
  for (size_t done = 0, step; done < count; done += step, held->taken += step) {
    if (held->taken == held->rows.count) {
      held->first += held->rows.count;
      held->taken = held->rows.count = 0;
      if (!cursor->fetch(parse, table, held->first, &held->rows))
        return damaged(parse, shape->name, "is damaged", error);
      if (held->rows.count == 0) return ktm_parse_cut_off(parse, error);
    }
    step = held->rows.count - held->taken;
    if (step > count - done) step = count - done;
    for (int i = 0; i < columns; i++) {
      const size_t bytes = ktm_row_bytes(&shape->columns[i]);
      const void *values = memcpy((char *)to[i] + done * bytes,
                                  held->rows.columns[i] + held->taken * bytes, step * bytes);
      if (shape->columns[i].is_real && !all_finite(values, step * bytes / sizeof(double)))
        return damaged(parse, shape->name, "has a number that is not finite", error);
    }
  }
  return KTM_OK;
}

/* Into the rows that the open event has. `counts` get those of the other tables. */
static ktm_status take_table(ktm_column_cursor *cursor, ktm_parse *parse, int table,
                             uint32_t counts[KTM_TABLES], ktm_error *error) {
  const ktm_table *shape = &cursor->layout.tables[table];
  const ktm_rows rows = parse->record->open[shape->in_record];
  void *to[KTM_MOST_COLUMNS];
  for (int i = 0; i < shape->count; i++) {
    const ktm_column *column = &shape->columns[i];
    if (!column->member) {
      to[i] = &counts[i + 1];
    } else if (column->member == offsetof(ktm_columns, weights)) {
      if (!(to[i] = ktm_buffer_reserve(&parse->weights, ktm_row_bytes(column))))
        return ktm_out_of_memory(error);
      parse->weights.size = ktm_row_bytes(column);
    } else {
      to[i] = (char *)ktm_member_of(&parse->record->at, column->member) +
              rows.first * ktm_row_bytes(column);
    }
  }
  return take_rows(cursor, parse, table, rows.count, to, error);
}

/* Spins and lifetimes come from them. False unless they are three strings each, as a file holds. */
static bool take_attributes(const ktm_event_record *record) {
  const ktm_columns *at = &record->at;
  const ktm_rows particles = record->open[KTM_PARTICLE_ROWS];
  ktm_rows bytes = record->open[KTM_ATTRIBUTE_BYTES];
  if (!ktm_attribute_text_is_whole(at, bytes)) return false;
  for (ktm_attribute attribute; ktm_next_attribute(at, &bytes, &attribute);) {
    if (ktm_attribute_fault(attribute.name, attribute.value)) return false;
    if (attribute.owner < 1 || (size_t)attribute.owner > particles.count) continue;
    const size_t row = particles.first + (size_t)attribute.owner - 1;
    ktm_particle_attributes stated = {.spin = at->spin[row], .lifetime = at->lifetime[row]};
    ktm_take_particle_attribute(&attribute, &stated);
    at->spin[row] = stated.spin;
    at->lifetime[row] = stated.lifetime;
  }
  return true;
}

static void set_other_columns(const ktm_event_record *record) {
  const ktm_columns *at = &record->at;
  const ktm_rows particles = record->open[KTM_PARTICLE_ROWS];
  const ktm_rows vertices = record->open[KTM_VERTEX_ROWS];
  for (size_t row = particles.first; row < particles.first + particles.count; row++) {
    at->spin[row] = KTM_UNKNOWN_SPIN;
    at->lifetime[row] = 0;
  }
  for (size_t row = vertices.first; row < vertices.first + vertices.count; row++)
    at->vertex_has_position[row] = true;
}

ktm_status ktm_column_cursor_next(ktm_column_cursor *cursor, ktm_parse *parse, ktm_error *error) {
  static const uint32_t most[KTM_TABLES] = {1, KTM_MAX_PARTICLES, KTM_MAX_VERTICES,
                                            KTM_MAX_ATTRIBUTE_BYTES};
  const ktm_table *tables = cursor->layout.tables;
  ktm_event_record *record = parse->record;
  uint32_t counts[KTM_TABLES] = {0};
  KTM_TRY(take_table(cursor, parse, KTM_EVENT_TABLE, counts, error));
  if ((uint32_t)record->at.hard_count[record->at.count] > KTM_MAX_PARTONS)
    return damaged(parse, tables[KTM_EVENT_TABLE].name, "has a hard_count out of range", error);
  for (int table = 1; table < KTM_TABLES; table++) {
    if (counts[table] > most[table])
      return damaged(parse, tables[table].name, "has a number of rows out of range", error);
    if (!ktm_record_add_rows(record, tables[table].in_record, counts[table]))
      return ktm_out_of_memory(error);
    KTM_TRY(take_table(cursor, parse, table, counts, error));
  }
  set_other_columns(record);
  if (!take_attributes(record))
    return damaged(parse, tables[KTM_ATTRIBUTE_TABLE].name, "is not three texts for each", error);
  return ktm_parse_end_graph(parse, ktm_graph_from_vertices, error);
}
