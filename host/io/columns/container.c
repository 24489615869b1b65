#include "host/io/columns/container.h"

#include "host/base/error.h"

#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "numbers are stored lowest byte first");

#define UNDEFINED UINT64_MAX
#define PUT_BYTES(out, ...)                                                                        \
  ktm_buffer_append(out, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))

enum { ALIGNMENT = 8, OBJECT_PREFIX = 16, MESSAGE_PREFIX = 8, NODE_CHILDREN = 64 };

/* Section IV.A.2. */
typedef enum {
  DATASPACE = 0x01,
  LINK_INFO = 0x02,
  DATATYPE = 0x03,
  FILL_VALUE = 0x05,
  LINK = 0x06,
  LAYOUT = 0x08,
  GROUP_INFO = 0x0a,
  FILTERS = 0x0b,
  ATTRIBUTE = 0x0c
} message_type;

static void put(ktm_buffer *out, uint64_t value, size_t bytes) {
  ktm_buffer_append(out, &value, bytes);
}

static void fill_to(ktm_buffer *out, size_t size) {
  while (out->size < size && !out->failed)
    put(out, 0, 1);
}

static void align(ktm_buffer *out, size_t start) {
  fill_to(out, out->size + (start - out->size) % ALIGNMENT);
}

static void amend(ktm_buffer *out, size_t place, uint64_t value, size_t bytes) {
  if (!out->failed) memcpy(out->data + place, &value, bytes);
}

static uint64_t next_address(const ktm_h5_piece *piece) {
  return piece->start + piece->bytes.size;
}

/* An object header of version 1 (section IV.A.1.a) that is being written. */
typedef struct {
  ktm_buffer *out;
  uint64_t address;
  size_t start, message_start, messages;
} object;

static object begin_object(ktm_h5_piece *piece) {
  const object made = {&piece->bytes, next_address(piece), piece->bytes.size, 0, 0};
  PUT_BYTES(made.out, 1, 0, 0, 0, 1); /* the version, and one reference */
  fill_to(made.out, made.start + OBJECT_PREFIX);
  return made;
}

static void end_message(object *header) {
  ktm_buffer *out = header->out;
  if (header->messages == 0) return;
  align(out, header->start);
  amend(out, header->message_start + 2, out->size - header->message_start - MESSAGE_PREFIX, 2);
}

/* The caller appends its content to what is returned. */
static ktm_buffer *message(object *header, message_type type) {
  end_message(header);
  header->messages++;
  header->message_start = header->out->size;
  put(header->out, type, MESSAGE_PREFIX);
  return header->out;
}

static uint64_t end_object(object *header) {
  end_message(header);
  amend(header->out, header->start + 2, header->messages, 2);
  amend(header->out, header->start + 8, header->out->size - header->start - OBJECT_PREFIX, 4);
  return header->address;
}

static void put_datatype(ktm_buffer *out, const ktm_h5_array *array) {
  KTM_ASSERT(array->kind != KTM_H5_REAL || array->size == 8);
  /* The version and the class, then: signed; an implied leading bit, and the sign in bit 63; UTF-8
   * that is padded with NULs. */
  static const uint32_t heads[] = {
      [KTM_H5_INTEGER] = 0x0810, [KTM_H5_REAL] = 0x3f2011, [KTM_H5_TEXT] = 0x1113};
  put(out, heads[array->kind], 4);
  put(out, array->size, 4);
  if (array->kind == KTM_H5_TEXT) return;
  put(out, 0, 2);
  put(out, 8 * array->size, 2);
  if (array->kind == KTM_H5_INTEGER) return;
  PUT_BYTES(out, 52, 11, 0, 52); /* the first bit and the size of the exponent and the mantissa */
  put(out, 1023, 4);
}

static void put_dataspace(ktm_buffer *out, const ktm_h5_array *array, bool may_grow) {
  PUT_BYTES(out, 1, (uint8_t)array->rank, may_grow, 0, 0, 0, 0, 0);
  for (int i = 0; i < array->rank; i++)
    put(out, array->shape[i], 8);
  for (int i = 0; may_grow && i < array->rank; i++)
    put(out, i == 0 ? UNDEFINED : array->shape[i], 8);
}

static void put_unit(ktm_buffer *out, const char *unit) {
  static const char name[] = "unit";
  const ktm_h5_array text = {KTM_H5_TEXT, .size = strlen(unit)};
  const size_t start = out->size;
  /* The version, and the sizes of the name, the datatype and the dataspace. */
  PUT_BYTES(out, 1, 0, sizeof name, 0, 8, 0, 8, 0);
  ktm_buffer_append(out, name, sizeof name);
  align(out, start);
  put_datatype(out, &text);
  put_dataspace(out, &text, false);
  ktm_buffer_append(out, unit, text.size);
}

static object begin_dataset(ktm_h5_piece *piece, const ktm_h5_array *array, bool is_chunked) {
  enum { ALLOCATED_LATE = 2, ALLOCATED_BY_CHUNKS = 3, FILLED_IF_SET = 2 };
  object header = begin_object(piece);
  put_dataspace(message(&header, DATASPACE), array, is_chunked);
  put_datatype(message(&header, DATATYPE), array);
  PUT_BYTES(message(&header, FILL_VALUE), 2, is_chunked ? ALLOCATED_BY_CHUNKS : ALLOCATED_LATE,
            FILLED_IF_SET, 1, 0, 0, 0, 0);
  if (array->unit) put_unit(message(&header, ATTRIBUTE), array->unit);
  return header;
}

uint64_t ktm_h5_put_array(ktm_h5_piece *piece, const ktm_h5_array *array, const void *values) {
  enum { CONTIGUOUS = 1 };
  const uint64_t address = next_address(piece);
  size_t bytes = array->size;
  for (int i = 0; i < array->rank; i++)
    bytes *= array->shape[i];
  ktm_buffer_append(&piece->bytes, values, bytes);
  object header = begin_dataset(piece, array, false);
  PUT_BYTES(message(&header, LAYOUT), 3, CONTIGUOUS);
  put(header.out, address, 8);
  put(header.out, bytes, 8);
  return end_object(&header);
}

/* A chunk's size, its skipped filters, and its offset in each dimension and within an element. */
static void put_key(ktm_buffer *out, int rank, const ktm_h5_chunks *chunks, size_t chunk) {
  put(out, chunk < chunks->count ? chunks->extents[chunk].size : 0, 4);
  put(out, 0, 4);
  for (int i = 0; i <= rank; i++)
    put(out, i == 0 ? chunk * chunks->rows : 0, 8);
}

/* A B-tree of version 1 (section III.A.1), from its leaves up. Returns its root. */
static uint64_t put_index(ktm_h5_piece *piece, int rank, const ktm_h5_chunks *chunks) {
  ktm_buffer *out = &piece->bytes;
  const size_t key_bytes = 8 + 8 * ((size_t)rank + 1);
  const size_t node_bytes = 24 + NODE_CHILDREN * (key_bytes + 8) + key_bytes;
  uint64_t level_start = UNDEFINED;
  for (size_t level = 0, children = chunks->count, child_chunks = 1; children > (level > 0);
       level++, child_chunks *= NODE_CHILDREN) {
    const uint64_t level_below = level_start;
    level_start = next_address(piece);
    for (size_t first = 0, end; first < children; first = end) {
      const uint64_t address = next_address(piece);
      end = children - first < NODE_CHILDREN ? children : first + NODE_CHILDREN;
      PUT_BYTES(out, 'T', 'R', 'E', 'E', 1, (uint8_t)level, (uint8_t)(end - first), 0);
      put(out, first > 0 ? address - node_bytes : UNDEFINED, 8);
      put(out, end < children ? address + node_bytes : UNDEFINED, 8);
      for (size_t child = first; child < end; child++) {
        put_key(out, rank, chunks, child * child_chunks);
        put(out, level ? level_below + child * node_bytes : chunks->extents[child].address, 8);
      }
      put_key(out, rank, chunks, end < children ? end * child_chunks : chunks->count);
      fill_to(out, address - piece->start + node_bytes);
    }
    children = (children + NODE_CHILDREN - 1) / NODE_CHILDREN;
  }
  return level_start;
}

/* It has no name, is optional, and takes one value. */
static void put_filter(ktm_buffer *out, uint8_t id, uint64_t value) {
  PUT_BYTES(out, id, 0, 0, 0, 1, 0, 1, 0);
  put(out, value, 8);
}

uint64_t ktm_h5_put_chunked(ktm_h5_piece *piece, const ktm_h5_array *array,
                            const ktm_h5_chunks *chunks) {
  enum { DEFLATE = 1, SHUFFLE = 2, LEVEL = 1, CHUNKED = 2 };
  const uint64_t index = put_index(piece, array->rank, chunks);
  object header = begin_dataset(piece, array, true);
  PUT_BYTES(message(&header, FILTERS), 1, 2, 0, 0, 0, 0, 0, 0);
  put_filter(header.out, SHUFFLE, array->size);
  put_filter(header.out, DEFLATE, LEVEL);
  PUT_BYTES(message(&header, LAYOUT), 3, CHUNKED, (uint8_t)(array->rank + 1));
  put(header.out, index, 8);
  for (int i = 0; i < array->rank; i++)
    put(header.out, i == 0 ? chunks->rows : array->shape[i], 4);
  put(header.out, array->size, 4);
  return end_object(&header);
}

/* Its links stand in its header, so it has neither a heap nor an index. */
uint64_t ktm_h5_put_group(ktm_h5_piece *piece, const ktm_h5_link *links, size_t count) {
  object header = begin_object(piece);
  PUT_BYTES(message(&header, LINK_INFO), 0, 0);
  put(header.out, UNDEFINED, 8);
  put(header.out, UNDEFINED, 8);
  PUT_BYTES(message(&header, GROUP_INFO), 0, 0);
  for (const ktm_h5_link *link = links; link < links + count; link++) {
    const size_t length = strlen(link->name);
    KTM_ASSERT(length <= UINT8_MAX);
    PUT_BYTES(message(&header, LINK), 1, 0, (uint8_t)length);
    ktm_buffer_append(header.out, link->name, length);
    put(header.out, link->address, 8);
  }
  return end_object(&header);
}

/* Version 0 (section II.A). */
void ktm_h5_put_superblock(uint64_t root, uint64_t file_bytes, ktm_buffer *out) {
  const size_t start = out->size;
  PUT_BYTES(out, 0x89, 'H', 'D', 'F', '\r', '\n', 0x1a, '\n');
  if (root) {
    /* The versions; the sizes of addresses and lengths; the library's usual orders of B-trees. */
    PUT_BYTES(out, 0, 0, 0, 0, 0, 8, 8, 0, 4, 0, 16, 0, 0, 0, 0, 0);
    /* The base, free space, the end and the driver; the root's name and its header. */
    const uint64_t addresses[] = {0, UNDEFINED, file_bytes, UNDEFINED, 0, root};
    ktm_buffer_append(out, addresses, sizeof addresses);
  }
  fill_to(out, start + KTM_H5_SUPERBLOCK_BYTES);
}
