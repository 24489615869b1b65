#include "host/io/columns/trailer.h"

#include "host/io/columns/container.h"

enum { MOST_ROOT_LINKS = KTM_TABLES + KTM_METADATA_BLOCKS + 5 };

typedef struct {
  const ktm_column_trailer *trailer;
  ktm_output *output;
  ktm_h5_piece piece;
  ktm_buffer scratch;
  ktm_h5_link root[MOST_ROOT_LINKS];
  size_t root_count;
} writer;

static ktm_status flush(writer *w, ktm_error *error) {
  ktm_buffer *bytes = &w->piece.bytes;
  if (bytes->failed || w->scratch.failed) return ktm_out_of_memory(error);
  KTM_TRY(ktm_output_write(w->output, bytes->data, bytes->size, error));
  w->piece.start += bytes->size;
  bytes->size = 0;
  return KTM_OK;
}

static void add_to_root(writer *w, const char *name, uint64_t address) {
  KTM_ASSERT(w->root_count < MOST_ROOT_LINKS);
  w->root[w->root_count++] = (ktm_h5_link){name, address};
}

static uint64_t put_column(writer *w, int table, int place) {
  const ktm_table *shape = &w->trailer->layout->tables[table];
  const ktm_column *column = &shape->columns[place];
  const ktm_group_index *index = w->trailer->index;
  const ktm_row_group *groups = ktm_groups_of(index, table);
  const size_t count = ktm_group_count(index, table);
  ktm_h5_extent *extents = ktm_buffer_reserve(&w->scratch, (count + 1) * sizeof *extents);
  if (!extents) return 0;
  for (size_t i = 0; i < count; i++)
    extents[i] = (ktm_h5_extent){ktm_chunk_address(&groups[i], place), groups[i].sizes[place]};
  const ktm_h5_array array = {column->is_real ? KTM_H5_REAL : KTM_H5_INTEGER,
                              column->size,
                              column->width ? 2 : 1,
                              {index->rows[table], column->width},
                              column->unit};
  return ktm_h5_put_chunked(&w->piece, &array, &(ktm_h5_chunks){extents, count, shape->chunk_rows});
}

static ktm_status write_table(writer *w, int table, ktm_error *error) {
  const ktm_table *shape = &w->trailer->layout->tables[table];
  ktm_h5_link links[KTM_MOST_COLUMNS];
  for (int i = 0; i < shape->count; i++) {
    links[i] = (ktm_h5_link){shape->columns[i].name, put_column(w, table, i)};
    KTM_TRY(flush(w, error));
  }
  add_to_root(w, shape->name, ktm_h5_put_group(&w->piece, links, (size_t)shape->count));
  return KTM_OK;
}

static void put_text(writer *w, ktm_metadata_block block, const char *text) {
  if (!text || !*text) return;
  add_to_root(
      w, ktm_metadata_names[block],
      ktm_h5_put_array(&w->piece, &(ktm_h5_array){KTM_H5_TEXT, .size = strlen(text)}, text));
}

/* A list if `width` is 1. */
static void put_texts(writer *w, const char *name, const ktm_name_list *texts, size_t width) {
  const size_t count = (size_t)texts->count;
  size_t size = 1;
  for (size_t i = 0; i < count; i++)
    if (strlen(texts->item[i]) > size) size = strlen(texts->item[i]);
  char *values = count > 0 ? ktm_buffer_reserve(&w->scratch, count * size) : NULL;
  if (!values) return;
  memset(values, 0, count * size);
  for (size_t i = 0; i < count; i++)
    memcpy(values + i * size, texts->item[i], strlen(texts->item[i]));
  const ktm_h5_array array = {KTM_H5_TEXT, size, width > 1 ? 2 : 1, {count / width, width}, NULL};
  add_to_root(w, name, ktm_h5_put_array(&w->piece, &array, values));
}

static void put_run(writer *w) {
  const ktm_column_trailer *trailer = w->trailer;
  const ktm_sample *sample = trailer->sample;
  const int32_t version = KTM_COLUMNS_VERSION;
  const ktm_h5_array integer = {KTM_H5_INTEGER, .size = sizeof version};
  add_to_root(w, KTM_COLUMNS_NAME, ktm_h5_put_array(&w->piece, &integer, &version));
  const ktm_cross_section stated = sample->info.normalisation;
  const ktm_h5_array pair = {KTM_H5_REAL, sizeof(double), 1, {2}, "pb"};
  add_to_root(w, "cross_section",
              ktm_h5_put_array(&w->piece, &pair, (double[]){stated.pb, stated.error_pb}));
  put_texts(w, "weight_names", &sample->weights, 1);
  put_texts(w, KTM_TOOLS_NAME, trailer->tools, 3);
  put_texts(w, KTM_RUN_ATTRIBUTES_NAME, trailer->attributes, 2);
  put_text(w, KTM_METADATA_CARD, sample->info.card);
  put_text(w, KTM_METADATA_SAMPLE, sample->metadata.data);
  put_text(w, KTM_METADATA_MANIFEST, trailer->manifest);
  ktm_summary_write_metadata(trailer->summary, trailer->manifest, &w->scratch);
  if (!w->scratch.failed) put_text(w, KTM_METADATA_SUMMARY, w->scratch.data);
}

static ktm_status write_all(writer *w, ktm_error *error) {
  for (int table = 0; table < KTM_TABLES; table++)
    KTM_TRY(write_table(w, table, error));
  put_run(w);
  const uint64_t root = ktm_h5_put_group(&w->piece, w->root, w->root_count);
  KTM_TRY(flush(w, error));
  ktm_buffer *superblock = &w->piece.bytes;
  ktm_h5_put_superblock(root, w->piece.start, superblock);
  return superblock->failed
             ? ktm_out_of_memory(error)
             : ktm_output_amend(w->output, superblock->data, superblock->size, error);
}

ktm_status ktm_write_column_trailer(const ktm_column_trailer *trailer, ktm_output *output,
                                    ktm_error *error) {
  writer w = {trailer, output, .piece = {.start = trailer->index->end}};
  const ktm_status status = write_all(&w, error);
  ktm_buffer_free(&w.piece.bytes);
  ktm_buffer_free(&w.scratch);
  return status;
}
