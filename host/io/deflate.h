/* A deflate encoder (RFC 1951) for data whose kind the caller knows. A library searches all bytes
 * for repeats, which takes most of its time and finds none in the digits of momenta. */
#ifndef KTM_HOST_IO_DEFLATE_H
#define KTM_HOST_IO_DEFLATE_H

#include "host/io/huffman.h"

/* Enough for a stream of so many bytes, given in so many calls. */
static inline size_t ktm_deflate_room(size_t bytes, size_t calls) {
  return 2 * bytes + 256 * (calls + 1);
}

/* As a run if they are all equal, unchanged if they are noise, and else in a Huffman code. */
void ktm_deflate_bytes(ktm_bit_stream *stream, const uint8_t *bytes, size_t count);
void ktm_deflate_run(ktm_bit_stream *stream, uint8_t byte, size_t count);
/* Returns the end of the stream. */
uint8_t *ktm_deflate_end(ktm_bit_stream *stream);

#endif
