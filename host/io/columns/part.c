#include "host/io/columns/part.h"

#include "host/io/chunk.h"
#include "host/io/les_houches.h"

/* Some events of a record. The buffers hold what had to be changed in them, if anything. */
typedef struct {
  const ktm_columns *at;
  ktm_rows events;
  ktm_buffer statuses, attributes, attribute_offsets;
} source;

static ktm_rows rows_between(const int64_t *offsets, ktm_rows events) {
  return (ktm_rows){(size_t)offsets[events.first],
                    (size_t)(offsets[events.first + events.count] - offsets[events.first])};
}

/* Whether any particle has a status of Les Houches, or a number that has no column. */
static bool needs_changes(const ktm_columns *at, ktm_rows particles) {
  int32_t signs = 0;
  uint64_t unusual = 0;
  const union {
    double value;
    uint64_t bits;
  } unknown = {KTM_UNKNOWN_SPIN};
  for (size_t row = particles.first; row < particles.first + particles.count; row++) {
    uint64_t spin, lifetime;
    memcpy(&spin, &at->spin[row], sizeof spin);
    memcpy(&lifetime, &at->lifetime[row], sizeof lifetime);
    signs |= at->status[row];
    unusual |=
        (spin ^ unknown.bits) | (lifetime & (uint64_t)(int64_t) - (at->end_vertex[row] == 0));
  }
  return signs < 0 || unusual;
}

static void add_attribute(const ktm_columns *at, size_t event, int32_t owner, const char *name,
                          double value, ktm_buffer *out) {
  const char *held = ktm_find_attribute(at, ktm_rows_of(at->attribute_offsets, event), owner, name);
  double stated;
  if (held && ktm_take_real(&held, &stated) && stated == value) return;
  char text[KTM_NUMBER_ROOM];
  *ktm_put_exact_real(text, value) = '\0';
  ktm_buffer_printf(out, "%d%c%s%c%s%c", owner, 0, name, 0, text + 1, 0);
}

/* As in HepMC3, a spin becomes an attribute, and so does a lifetime that no vertex tells. */
static void change_event(source *from, size_t event) {
  const ktm_columns *at = from->at;
  const ktm_rows particles = ktm_rows_of(at->particle_offsets, event);
  const ktm_rows held = ktm_rows_of(at->attribute_offsets, event);
  ktm_buffer_append(&from->attributes, at->attribute_text + held.first, held.count);
  for (int32_t number = 1; number <= (int32_t)particles.count; number++) {
    const size_t row = particles.first + (size_t)number - 1;
    const int32_t status = ktm_hepmc_status(at->status[row], at->first_mother[row] != 0);
    ktm_buffer_append(&from->statuses, &status, sizeof status);
    if (at->spin[row] != KTM_UNKNOWN_SPIN)
      add_attribute(at, event, number, "spin", at->spin[row], &from->attributes);
    if (at->lifetime[row] != 0 && at->end_vertex[row] == 0)
      add_attribute(at, event, number, "lifetime", at->lifetime[row], &from->attributes);
  }
}

static bool make_changes(source *from) {
  for (size_t i = 0; i <= from->events.count; i++) {
    ktm_buffer_append(&from->attribute_offsets, &(int64_t){(int64_t)from->attributes.size},
                      sizeof(int64_t));
    if (i < from->events.count) change_event(from, from->events.first + i);
  }
  return !from->statuses.failed && !from->attributes.failed && !from->attribute_offsets.failed;
}

/* From the first of the events on; NULL for the table of the events. */
static const int64_t *offsets_of(const source *from, const ktm_table *table) {
  if (table->in_record == KTM_ATTRIBUTE_BYTES && from->attribute_offsets.data)
    return (const int64_t *)from->attribute_offsets.data;
  if (!table->offsets) return NULL;
  return (const int64_t *)ktm_member_of(from->at, table->offsets) + from->events.first;
}

static const void *values_of(const source *from, const ktm_column *column, size_t first_row) {
  if (column->member == offsetof(ktm_columns, status) && from->statuses.data)
    return from->statuses.data;
  if (column->member == offsetof(ktm_columns, attribute_text) && from->attributes.data)
    return from->attributes.data;
  return (const char *)ktm_member_of(from->at, column->member) + first_row * ktm_row_bytes(column);
}

static ktm_rows rows_of(const source *from, const ktm_table *table) {
  const int64_t *offsets = offsets_of(from, table);
  return offsets ? rows_between(offsets, (ktm_rows){0, from->events.count}) : from->events;
}

static void put_counts(const uint64_t *offsets, size_t events, uint8_t *planes) {
  for (size_t i = 0; i < events; i++)
    for (size_t plane = 0; plane < sizeof(int32_t); plane++)
      planes[plane * events + i] = (uint8_t)((offsets[i + 1] - offsets[i]) >> 8 * plane);
}

static uint8_t *put_table(const source *from, const ktm_table *table, const ktm_slice *slice,
                          uint8_t *out) {
  const ktm_rows rows = rows_of(from, table);
  for (int i = 0; i < table->count; i++) {
    const ktm_column *column = &table->columns[i];
    const size_t plane_bytes = rows.count * column->per_row;
    if (column->member)
      ktm_shuffle(values_of(from, column, rows.first), plane_bytes, column->size, out, plane_bytes);
    else
      put_counts(ktm_slice_offsets(slice, i + 1), rows.count, out);
    out += column->size * plane_bytes;
  }
  return out;
}

static void put_slice(const ktm_column_layout *layout, const source *from, ktm_buffer *part) {
  const ktm_table *const tables = layout->tables;
  const size_t events = from->events.count;
  size_t bytes = sizeof(ktm_slice) + KTM_TABLES * (events + 1) * sizeof(uint64_t);
  for (const ktm_table *table = tables; table < tables + KTM_TABLES; table++)
    for (int i = 0; i < table->count; i++)
      bytes += rows_of(from, table).count * ktm_row_bytes(&table->columns[i]);
  const size_t padding = -bytes % sizeof(uint64_t);
  ktm_slice *slice = ktm_buffer_reserve(part, bytes + padding);
  if (!slice) return;
  *slice = (ktm_slice){bytes + padding, events};
  uint64_t *next = (uint64_t *)(slice + 1);
  for (const ktm_table *table = tables; table < tables + KTM_TABLES; table++) {
    const int64_t *offsets = offsets_of(from, table);
    for (size_t i = 0; i <= events; i++)
      *next++ = offsets ? (uint64_t)(offsets[i] - offsets[0]) : i;
  }
  uint8_t *out = (uint8_t *)next;
  for (const ktm_table *table = tables; table < tables + KTM_TABLES; table++)
    out = put_table(from, table, slice, out);
  memset(out, 0, padding);
  part->size += slice->bytes;
}

void ktm_put_slice(const ktm_column_layout *layout, const ktm_columns *at, ktm_rows events,
                   ktm_buffer *part) {
  KTM_ASSERT(events.first + events.count <= at->count);
  if (events.count == 0) return;
  KTM_ASSERT(at->weight_count == layout->tables[KTM_EVENT_TABLE].columns[KTM_WEIGHT_COLUMN].width);
  source from = {.at = at, .events = events};
  if (needs_changes(at, rows_between(at->particle_offsets, events)) && !make_changes(&from))
    part->failed = true;
  else
    put_slice(layout, &from, part);
  ktm_buffer_free(&from.statuses);
  ktm_buffer_free(&from.attributes);
  ktm_buffer_free(&from.attribute_offsets);
}
