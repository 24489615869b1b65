/* A zstd frame (RFC 8878) of ASCII text in a Huffman code alone. The library takes twice as long
 * for that, even when told to seek no repeats. */
#ifndef KTM_HOST_IO_ZSTD_LITERALS_H
#define KTM_HOST_IO_ZSTD_LITERALS_H

#include <stddef.h>
#include <stdint.h>

/* `out` has room for twice the text. Returns the frame's size, or 0 if this does not suit the text:
 * it is short, very long or not ASCII, or does not shrink. */
size_t ktm_zstd_literals(const uint8_t *text, size_t count, uint8_t *out);

#endif
