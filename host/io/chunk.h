/* A chunk of an HDF5 dataset, as the filters "shuffle" and "deflate" leave it. Shuffle sorts the
 * bytes of numbers into planes: all first bytes, then all second ones. Deflate is a zlib stream. */
#ifndef KTM_HOST_IO_CHUNK_H
#define KTM_HOST_IO_CHUNK_H

#include "host/base/buffer.h"

#include <stdint.h>

/* Between `count` numbers of 1, 4 or 8 bytes and as many planes, which start `stride` apart. */
void ktm_shuffle(const void *numbers, size_t count, size_t size, uint8_t *planes, size_t stride);
void ktm_unshuffle(const uint8_t *planes, size_t stride, size_t count, size_t size, void *numbers);

typedef struct {
  uint8_t *bytes;
  size_t planes, plane_bytes;
  size_t used; /* of each plane */
} ktm_chunk;

/* Zeroes the unused bytes, and appends the stream to `out`. */
void ktm_pack_chunk(ktm_chunk chunk, ktm_buffer *out);
/* False unless the stream is sound and has exactly so many bytes. */
bool ktm_unpack_chunk(const void *stream, size_t stream_bytes, uint8_t *bytes, size_t count);

#endif
