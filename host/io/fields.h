/* The frame of our own binary files: little-endian 64-bit words. Eight letters and a version come
 * first, then fields, and last the CRC-32 of all before it. A field is its length in bytes, the
 * bytes, and zeros up to the next word. */
#ifndef KTM_HOST_IO_FIELDS_H
#define KTM_HOST_IO_FIELDS_H

#include "host/base/buffer.h"

#include <stdint.h>

enum { KTM_WORD_BYTES = 8 };

typedef struct {
  const void *data;
  size_t size;
} ktm_bytes;

/* `out` is empty. */
void ktm_begin_fields(ktm_buffer *out, const char magic[KTM_WORD_BYTES], uint64_t version);
void ktm_put_field(ktm_buffer *out, const void *data, size_t size);
/* With its NUL. */
void ktm_put_text_field(ktm_buffer *out, const char *text);
void ktm_end_fields(ktm_buffer *out);

typedef enum {
  KTM_FRAME_SOUND,
  KTM_FRAME_CUT_SHORT,
  KTM_FRAME_FOREIGN,
  KTM_FRAME_WRONG_CHECKSUM
} ktm_frame_state;

/* Of a sound frame it gives the version, and the stretch of the fields. */
ktm_frame_state ktm_open_frame(ktm_bytes file, const char magic[KTM_WORD_BYTES], uint64_t *version,
                               ktm_bytes *fields);
/* These take the first field off such a stretch. False if there is none, or it is no text. */
bool ktm_take_field(ktm_bytes *fields, ktm_bytes *field);
bool ktm_take_text_field(ktm_bytes *fields, const char **text);

/* Appends a file's bytes, but stops soon after `limit`. Returns an errno, or 0. */
int ktm_read_file(const char *path, size_t limit, ktm_buffer *content);

#endif
