#include "host/event/event_record.h"

#include <stdlib.h>

#define CHECK_PLACE(type, name, table, width)                                                      \
  _Static_assert(offsetof(ktm_columns, name) == offsetof(ktm_record_columns, name), #name);
KTM_EACH_COLUMN(CHECK_PLACE, CHECK_PLACE)
_Static_assert(sizeof(ktm_columns) == sizeof(ktm_record_columns), "a column is not listed");

/* With its escapes, it leaves room for its owner in a line of 1 MiB. */
enum { LONGEST_ATTRIBUTE = (1 << 20) - 16 };

/* A column that cannot grow stays as it is. Offsets need one row more than their events. */
static void *resized(void *column, size_t rows, size_t row_bytes, bool *failed) {
  void *moved = reallocarray(column, rows + 1, row_bytes);
  *failed |= !moved;
  return moved ? moved : column;
}

bool ktm_record_grow(ktm_event_record *record, ktm_record_table table, size_t rows) {
  const size_t capacity = rows + record->capacity[table] / 2 + 16;
  ktm_columns *at = &record->at;
  bool failed = false;
#define RESIZE(type, name, its_table, width)                                                       \
  if (table == (its_table)) at->name = resized(at->name, capacity, (width) * sizeof(type), &failed);
  KTM_EACH_COLUMN(RESIZE, RESIZE)
  if (!failed) record->capacity[table] = capacity;
  return !failed;
}

void ktm_event_record_free(ktm_event_record *record) {
  if (!record) return;
#define FREE(type, name, table, width) free(record->at.name);
  KTM_EACH_COLUMN(FREE, FREE)
  ktm_buffer_free(&record->scratch);
  free(record);
}

ktm_status ktm_event_record_alloc(ktm_event_record **record, ktm_error *error) {
  ktm_event_record *made = calloc(1, sizeof *made);
  bool allocated = made != NULL;
  for (int table = 0; allocated && table < KTM_RECORD_TABLES; table++)
    allocated = ktm_record_grow(made, (ktm_record_table)table, 0);
  *record = allocated ? made : NULL;
  if (!allocated) {
    ktm_event_record_free(made);
    return ktm_out_of_memory(error);
  }
  made->at.size = sizeof made->at;
#define START(type, name, table, width) made->at.name[0] = 0;
  KTM_EACH_COLUMN(KTM_SKIP_COLUMN, START)
  return KTM_OK;
}

void ktm_record_truncate(ktm_event_record *record, size_t count) {
  KTM_ASSERT(count <= record->at.count);
  record->at.count = count;
  if (count == 0) record->at.weight_count = 0;
}

void ktm_event_record_clear(ktm_event_record *record) {
  ktm_record_truncate(record, 0);
}

const ktm_record_columns *ktm_event_record_columns(const ktm_event_record *record) {
  return &record->view;
}

bool ktm_record_begin(ktm_event_record *record) {
  const ktm_columns *at = &record->at;
  const size_t event = at->count;
  ktm_rows *open = record->open;
  open[KTM_EVENT_ROWS] = (ktm_rows){.first = event};
  open[KTM_WEIGHT_ROWS] = (ktm_rows){.first = event * at->weight_count};
  open[KTM_PARTICLE_ROWS] = (ktm_rows){.first = (size_t)at->particle_offsets[event]};
  open[KTM_VERTEX_ROWS] = (ktm_rows){.first = (size_t)at->vertex_offsets[event]};
  open[KTM_ATTRIBUTE_BYTES] = (ktm_rows){.first = (size_t)at->attribute_offsets[event]};
  open[KTM_UNCONVERTED_ROWS] = (ktm_rows){.first = (size_t)at->unconverted_offsets[event]};
  if (!ktm_record_add_rows(record, KTM_EVENT_ROWS, 1)) return false;
#define ZERO(type, name, table, width)                                                             \
  if ((table) == KTM_EVENT_ROWS) memset(at->name + event * (width), 0, (width) * sizeof(type));
  KTM_EACH_COLUMN(ZERO, KTM_SKIP_COLUMN)
  at->momentum_unit[event] = at->length_unit[event] = 1;
  return true;
}

static int64_t end_of(ktm_rows rows) {
  return (int64_t)(rows.first + rows.count);
}

void ktm_record_commit(ktm_event_record *record) {
  ktm_columns *at = &record->at;
  const ktm_rows *open = record->open;
  KTM_ASSERT(open[KTM_EVENT_ROWS].first == at->count && open[KTM_WEIGHT_ROWS].count > 0);
  const size_t next = ++at->count;
  at->weight_count = open[KTM_WEIGHT_ROWS].count;
  at->particle_offsets[next] = end_of(open[KTM_PARTICLE_ROWS]);
  at->vertex_offsets[next] = end_of(open[KTM_VERTEX_ROWS]);
  at->attribute_offsets[next] = end_of(open[KTM_ATTRIBUTE_BYTES]);
  at->unconverted_offsets[next] = end_of(open[KTM_UNCONVERTED_ROWS]);
}

void ktm_record_reopen(ktm_event_record *record) {
  ktm_columns *at = &record->at;
  KTM_ASSERT(at->count > 0);
  const size_t event = --at->count;
  ktm_rows *open = record->open;
  open[KTM_EVENT_ROWS] = (ktm_rows){event, 1};
  open[KTM_WEIGHT_ROWS] = (ktm_rows){event * at->weight_count, at->weight_count};
  open[KTM_PARTICLE_ROWS] = ktm_rows_of(at->particle_offsets, event);
  open[KTM_VERTEX_ROWS] = ktm_rows_of(at->vertex_offsets, event);
  open[KTM_ATTRIBUTE_BYTES] = ktm_rows_of(at->attribute_offsets, event);
  open[KTM_UNCONVERTED_ROWS] = ktm_rows_of(at->unconverted_offsets, event);
}

ktm_status ktm_record_add_weights(ktm_event_record *record, size_t count, double **weights,
                                  ktm_error *error) {
  if (count == 0) return ktm_fail(error, KTM_BAD_INPUT, "an event needs at least one weight");
  if (record->at.count > 0 && count != record->at.weight_count)
    return ktm_fail(error, KTM_BAD_INPUT, "the event has %zu weights, and those in the record %zu",
                    count, record->at.weight_count);
  if (!ktm_record_add_rows(record, KTM_WEIGHT_ROWS, count)) return ktm_out_of_memory(error);
  *weights = record->at.weights + record->open[KTM_WEIGHT_ROWS].first;
  return KTM_OK;
}

bool ktm_record_add_vertices(ktm_event_record *record, size_t count) {
  const size_t first = (size_t)end_of(record->open[KTM_VERTEX_ROWS]);
  if (!ktm_record_add_rows(record, KTM_VERTEX_ROWS, count)) return false;
  const ktm_columns *at = &record->at;
  for (size_t row = first; row < first + count; row++) {
    at->vertex_status[row] = at->vertex_has_position[row] = 0;
    at->vertex_x[row] = at->vertex_y[row] = at->vertex_z[row] = at->vertex_t[row] = 0;
  }
  return true;
}

bool ktm_record_add_attribute(ktm_event_record *record, int32_t owner, const char *name,
                              size_t name_length, const char *value) {
  char digits[16], *const end = digits + sizeof digits, *number = end;
  *--number = '\0';
  for (int64_t rest = llabs(owner); rest > 0 || number == end - 1; rest /= 10)
    *--number = (char)('0' + rest % 10);
  if (owner < 0) *--number = '-';
  const size_t number_bytes = (size_t)(end - number), value_bytes = strlen(value) + 1;
  const int64_t first = end_of(record->open[KTM_ATTRIBUTE_BYTES]);
  if (!ktm_record_add_rows(record, KTM_ATTRIBUTE_BYTES,
                           number_bytes + name_length + 1 + value_bytes))
    return false;
  char *out = mempcpy(record->at.attribute_text + first, number, number_bytes);
  out = mempcpy(out, name, name_length);
  *out = '\0';
  memcpy(out + 1, value, value_bytes);
  return true;
}

static const char *take_text(const ktm_columns *at, ktm_rows *rest) {
  const char *text = at->attribute_text + rest->first;
  const size_t bytes = strlen(text) + 1;
  KTM_ASSERT(bytes <= rest->count);
  *rest = (ktm_rows){rest->first + bytes, rest->count - bytes};
  return text;
}

bool ktm_next_attribute(const ktm_columns *at, ktm_rows *rest, ktm_attribute *attribute) {
  if (rest->count == 0) return false;
  attribute->owner = (int32_t)strtol(take_text(at, rest), NULL, 10);
  attribute->name = take_text(at, rest);
  attribute->value = take_text(at, rest);
  return true;
}

size_t ktm_keep_attributes(const ktm_columns *at, ktm_rows bytes, size_t to,
                           bool (*keeps)(const ktm_attribute *)) {
  KTM_ASSERT(to <= bytes.first);
  ktm_attribute attribute;
  for (size_t start = bytes.first; ktm_next_attribute(at, &bytes, &attribute);
       start = bytes.first) {
    if (!keeps(&attribute)) continue;
    memmove(at->attribute_text + to, at->attribute_text + start, bytes.first - start);
    to += bytes.first - start;
  }
  return to;
}

bool ktm_attribute_text_is_whole(const ktm_columns *at, ktm_rows bytes) {
  const char *text = at->attribute_text + bytes.first;
  size_t strings = 0;
  for (size_t i = 0; i < bytes.count; i++)
    strings += text[i] == '\0';
  return strings % 3 == 0 && (bytes.count == 0 || text[bytes.count - 1] == '\0');
}

const char *ktm_find_attribute(const ktm_columns *at, ktm_rows bytes, int32_t owner,
                               const char *name) {
  const char *value = NULL;
  for (ktm_attribute attribute; ktm_next_attribute(at, &bytes, &attribute);)
    if (attribute.owner == owner && strcmp(attribute.name, name) == 0) value = attribute.value;
  return value;
}

const char *ktm_event_record_attribute(const ktm_event_record *record, size_t event, int32_t owner,
                                       const char *name) {
  const ktm_columns *at = &record->at;
  if (event >= at->count) return NULL;
  return ktm_find_attribute(at, ktm_rows_of(at->attribute_offsets, event), owner, name);
}

const char *ktm_attribute_fault(const char *name, const char *value) {
  if (!*name || name[strcspn(name, " \t\r\n")]) return "its name is empty or has a blank";
  if (strchr(value, '\r')) return "its value has a carriage return";
  size_t written = strlen(name) + strlen(value);
  for (const char *escaped = value; (escaped = strpbrk(escaped, "\\\n")); escaped++)
    written++;
  return written > LONGEST_ATTRIBUTE ? "it is too long for a line of a file" : NULL;
}
