/* The checksum of a zlib stream (RFC 1950, section 8.2). */
#ifndef KTM_HOST_IO_ADLER_H
#define KTM_HOST_IO_ADLER_H

#include <stddef.h>
#include <stdint.h>

enum { KTM_ADLER_OF_NOTHING = 1 };

/* From that of the bytes before these. */
uint32_t ktm_adler32(uint32_t checksum, const uint8_t *bytes, size_t count);

#endif
