/* Prefix codes for bytes, as deflate and zstd have them. They come from a sample of the bytes. */
#ifndef KTM_HOST_IO_HUFFMAN_H
#define KTM_HOST_IO_HUFFMAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "bits are stored lowest first");

/* The bytes, and deflate's end of a block. */
enum { KTM_MOST_SYMBOLS = 257, KTM_LONGEST_CODE = 13 };

/* Set `out`, and zero the rest. */
typedef struct {
  uint8_t *out;
  uint64_t bits; /* that do not fill a byte yet */
  unsigned count;
} ktm_bit_stream;

typedef struct {
  uint32_t bits, length;
} ktm_code;

/* At most 56, without a branch. It scribbles on the next 8 bytes. */
static inline void ktm_put_bits(ktm_bit_stream *stream, uint64_t bits, unsigned count) {
  const uint64_t all = stream->bits | bits << stream->count;
  const unsigned total = stream->count + count;
  memcpy(stream->out, &all, sizeof all);
  stream->out += total / 8;
  stream->bits = all >> (total & ~7U);
  stream->count = total % 8;
}

static inline void ktm_fill_byte(ktm_bit_stream *stream) {
  ktm_put_bits(stream, 0, -stream->count % 8);
}

/* The lengths of a complete code for all `symbols`, which the bytes are below. False if it would
 * save less than a bit a byte. */
bool ktm_choose_code(const uint8_t *bytes, size_t count, int symbols, int longest,
                     uint8_t *lengths);

void ktm_put_codes(ktm_bit_stream *stream, const ktm_code *codes, int symbols, const uint8_t *bytes,
                   size_t count, bool from_the_end);

#endif
