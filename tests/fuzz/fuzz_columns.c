/* The row groups of an HDF5 file of hadrons, which our own code reads when the file is cut off; and
 * our own encoders, whose output the libraries must turn back into any input. */
#include "host/io/chunk.h"
#include "host/io/columns/row_groups.h"
#include "host/io/zstd_literals.h"
#include "tests/fuzz/input_file.h"

#include <stdlib.h>
#include <zstd.h>

static void pack_and_unpack(const uint8_t *data, size_t size) {
  uint8_t *bytes = malloc(size), *again = malloc(size);
  ktm_buffer stream = {0};
  ktm_pack_chunk((ktm_chunk){memcpy(bytes, data, size), 1, size, size}, &stream);
  if (!ktm_unpack_chunk(stream.data, stream.size, again, size) || memcmp(again, data, size) != 0)
    abort();
  uint8_t *frame = malloc(2 * size);
  for (size_t i = 0; i < size; i++)
    bytes[i] &= 0x7f;
  const size_t frame_size = ktm_zstd_literals(bytes, size, frame);
  if (frame_size > 0 &&
      (ZSTD_decompress(again, size, frame, frame_size) != size || memcmp(again, bytes, size) != 0))
    abort();
  free(frame);
  ktm_buffer_free(&stream);
  free(bytes);
  free(again);
}

/* It unpacks one group only, since that is slow. */
static void read_groups(const char *path, size_t size) {
  ktm_group_reader reader;
  if (ktm_group_reader_open(path, size, &reader, NULL) == KTM_OK) {
    const int table = (int)(size % KTM_TABLES);
    const size_t count = ktm_group_count(&reader.index, table);
    ktm_table_rows rows = {0};
    if (reader.index.end > size) abort();
    if (count > 0 && ktm_table_rows_alloc(&reader.layout.tables[table], &rows))
      ktm_read_row_group(&reader, &ktm_groups_of(&reader.index, table)[count - 1], &rows);
    ktm_table_rows_free(&rows);
  }
  ktm_group_reader_close(&reader);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  enum { MOST_PACKED = 2000 };
  if (size == 0) return 0;
  pack_and_unpack(data, size < MOST_PACKED ? size : MOST_PACKED);
  read_groups(input_file(data, size), size);
  return 0;
}
