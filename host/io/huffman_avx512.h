/* The inner loop of huffman.h for x86 processors that look up 64 bytes in a table at once. */
#ifndef KTM_HOST_IO_HUFFMAN_AVX512_H
#define KTM_HOST_IO_HUFFMAN_AVX512_H

#include "host/io/huffman.h"

/* Puts the bits that ktm_put_codes would put first, and returns for how many of the bytes. On other
 * processors that is 0. */
size_t ktm_put_codes_avx512(ktm_bit_stream *stream, const ktm_code *codes, int symbols,
                            const uint8_t *bytes, size_t count, bool from_the_end);

#endif
