/* A warm-up file, read and written whole. The layout is in docs/formats.md. */
#ifndef KTM_HOST_WARMUP_STORE_FILE_H
#define KTM_HOST_WARMUP_STORE_FILE_H

#include "host/io/fields.h"
#include "ktmerge/status.h"

enum { KTM_WARM_UP_FORMAT = 1, KTM_MOST_STORED_PARTS = 16 };

typedef struct {
  const char *name; /* all that decides the part, besides the card */
  ktm_bytes image;
} ktm_stored_part;

/* It points into memory that it does not own. */
typedef struct {
  uint64_t format; /* 0 if there is no file. The rest is set only for our own. */
  const char *release, *card;
  int part_count;
  ktm_stored_part parts[KTM_MOST_STORED_PARTS]; /* the oldest first */
} ktm_warm_up_file;

void ktm_warm_up_file_encode(const ktm_warm_up_file *file, ktm_buffer *out);
ktm_status ktm_warm_up_file_decode(ktm_bytes bytes, const char *path, ktm_warm_up_file *file,
                                   ktm_error *error);

/* It refills `content`, which the result points into. An empty file counts as none. */
ktm_status ktm_warm_up_file_read(const char *path, ktm_buffer *content, ktm_warm_up_file *file,
                                 ktm_error *error);
/* In one step, even if others write at the same time. */
ktm_status ktm_warm_up_file_write(const char *path, const ktm_warm_up_file *file, ktm_error *error);
/* KTM_BAD_INPUT, with the cause, unless that should work. It leaves nothing behind. */
ktm_status ktm_warm_up_file_check_writable(const char *path, ktm_error *error);

#endif
