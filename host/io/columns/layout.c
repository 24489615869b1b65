#include "host/io/columns/layout.h"

#include <stdlib.h>

#define MEMBER(name) offsetof(ktm_columns, name)
#define NAMED(its_name, its_member)                                                                \
  .name = (its_name), .member = MEMBER(its_member), .size = sizeof *(ktm_columns){0}.its_member,   \
  .is_real = _Generic((ktm_columns){0}.its_member, double * : true, default : false)
#define COLUMN(its_member) NAMED(#its_member, its_member)
#define COUNT(its_name) .name = (its_name), .size = sizeof(int32_t)

enum { CHUNK_ROWS = 32768, EVENT_CHUNK_ROWS = 4096, WIDE_CHUNK_ROWS = 32 };

static const ktm_column_layout version_1 = {
    {{"events", KTM_EVENT_ROWS, 0, EVENT_CHUNK_ROWS,
      .columns = {{COUNT("particle_count")},
                  {COUNT("vertex_count")},
                  {COUNT("attribute_bytes")},
                  {COLUMN(weights), .unit = "pb"},
                  {COLUMN(number)},
                  {COLUMN(scale), .unit = "GeV"},
                  {COLUMN(alpha_s)},
                  {COLUMN(alpha)},
                  {COLUMN(hard_count)},
                  {COLUMN(beam_energy), .unit = "GeV", .width = 2},
                  {COLUMN(origin), .unit = "mm", .width = 4}}},
     {"particles", KTM_PARTICLE_ROWS, MEMBER(particle_offsets), CHUNK_ROWS,
      .columns = {{COLUMN(id)},
                  {COLUMN(status)},
                  {COLUMN(px), .unit = "GeV"},
                  {COLUMN(py), .unit = "GeV"},
                  {COLUMN(pz), .unit = "GeV"},
                  {COLUMN(e), .unit = "GeV"},
                  {COLUMN(mass), .unit = "GeV"},
                  {COLUMN(colour)},
                  {COLUMN(anticolour)},
                  {COLUMN(first_mother)},
                  {COLUMN(last_mother)},
                  {COLUMN(vertex)},
                  {COLUMN(end_vertex)}}},
     {"vertices", KTM_VERTEX_ROWS, MEMBER(vertex_offsets), CHUNK_ROWS,
      .columns = {{NAMED("status", vertex_status)},
                  {NAMED("x", vertex_x), .unit = "mm"},
                  {NAMED("y", vertex_y), .unit = "mm"},
                  {NAMED("z", vertex_z), .unit = "mm"},
                  {NAMED("t", vertex_t), .unit = "mm/c"}}},
     {"attributes", KTM_ATTRIBUTE_BYTES, MEMBER(attribute_offsets), CHUNK_ROWS,
      .columns = {{NAMED("text", attribute_text)}}}}};

ktm_column_layout ktm_column_layout_of(int weight_count) {
  KTM_ASSERT(weight_count > 0);
  ktm_column_layout layout = version_1;
  ktm_table *events = &layout.tables[KTM_EVENT_TABLE];
  events->columns[KTM_WEIGHT_COLUMN].width = (size_t)weight_count;
  if (weight_count > KTM_MAX_WEIGHTS) events->chunk_rows = WIDE_CHUNK_ROWS;
  for (ktm_table *table = layout.tables; table < layout.tables + KTM_TABLES; table++)
    for (; table->count < KTM_MOST_COLUMNS && table->columns[table->count].name; table->count++) {
      ktm_column *column = &table->columns[table->count];
      column->per_row = column->width ? column->width : 1;
    }
  return layout;
}

ktm_status ktm_check_columns_version(const char *path, double version, ktm_error *error) {
  if (version == KTM_COLUMNS_VERSION) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT,
                  "%s has columns of version %g, and this ktmerge reads version %d", path, version,
                  KTM_COLUMNS_VERSION);
}

bool ktm_table_rows_alloc(const ktm_table *table, ktm_table_rows *rows) {
  for (int i = 0; i < table->count; i++)
    if (!(rows->columns[i] = malloc(table->chunk_rows * ktm_row_bytes(&table->columns[i]))))
      return false;
  return true;
}

void ktm_table_rows_free(ktm_table_rows *rows) {
  for (int i = 0; i < KTM_MOST_COLUMNS; i++)
    free(rows->columns[i]);
}
