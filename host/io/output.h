/* An output file that appears under its name only when it is whole. Until then it is NAME.partial,
 * and locked, so two runs cannot mix. "-" (stdout), FIFOs and devices are written directly. */
#ifndef KTM_HOST_IO_OUTPUT_H
#define KTM_HOST_IO_OUTPUT_H

#include "host/base/buffer.h"
#include "ktmerge/status.h"

#include <limits.h>
#include <stdint.h>

typedef struct ktm_output ktm_output;

/* What an output may destroy. */
typedef enum {
  KTM_REPLACE_NOTHING,
  KTM_REPLACE_PARTIAL, /* what a stopped run left: --resume before the first checkpoint */
  KTM_REPLACE_ALL      /* --force. The old file stays until the new one is whole. */
} ktm_replace;

static inline ktm_replace ktm_replace_if(bool overwrite) {
  return overwrite ? KTM_REPLACE_ALL : KTM_REPLACE_NOTHING;
}

/* A durable place in a file. Plain data, for a checkpoint. */
typedef struct {
  uint64_t size;
  uint32_t checksum;      /* of the bytes just before `size` */
  uint32_t replace;       /* a ktm_replace */
  uint64_t amendable_end; /* the checksum leaves out all before; marks of release 0.1.0 lack it */
} ktm_output_mark;

/* From what ktm_output_save added to a state, in any version. `path` is for a message. */
ktm_status ktm_output_mark_read(const void *state, size_t bytes, const char *path,
                                ktm_output_mark *mark, ktm_error *error);
/* Checks the mark against a file that is not open, and moves it on to `size`. */
ktm_status ktm_output_move_mark(const char *name, ktm_output_mark *mark, uint64_t size,
                                ktm_error *error);

typedef struct {
  char text[PATH_MAX + 16];
  bool is_final; /* set only by ktm_output_present_name */
} ktm_file_name;

/* The file that ktm_output_reopen would take. The text is empty if there is none. */
ktm_file_name ktm_output_present_name(const char *path);

/* Whether the path is written directly. Such an output cannot be resumed. */
bool ktm_output_is_stream(const char *path);

/* KTM_BAD_INPUT, with the cause, if ktm_output_open would refuse. It leaves nothing behind. */
ktm_status ktm_output_check(const char *path, ktm_replace replace, ktm_error *error);

/* A FIFO waits here for its reader. A signal or the monitor, which may be NULL, ends the wait with
 * KTM_STOPPED. */
ktm_status ktm_output_open(const char *path, ktm_replace replace, const ktm_monitor *monitor,
                           ktm_output **output, ktm_error *error);
/* Cuts the file back to the mark. A file that was committed since becomes partial again. */
ktm_status ktm_output_reopen(const char *path, const ktm_output_mark *mark, ktm_output **output,
                             ktm_error *error);

/* Raises neither SIGPIPE nor SIGXFSZ: they become KTM_PIPE_CLOSED and KTM_FAILED. */
ktm_status ktm_output_write(ktm_output *output, const void *data, size_t bytes, ktm_error *error);
/* Writes the one piece that ktm_output_amend may replace. */
ktm_status ktm_output_write_amendable(ktm_output *output, const void *data, size_t bytes,
                                      ktm_error *error);
/* Replaces that piece by one as long. It leaves a stream alone, and a file without such a piece. */
ktm_status ktm_output_amend(ktm_output *output, const void *data, size_t bytes, ktm_error *error);
/* Puts all that was written on the disk, and adds its mark to `state`. From now on the partial file
 * outlives a failure. */
ktm_status ktm_output_save(ktm_output *output, ktm_buffer *state, ktm_error *error);
/* Cuts an open file back to a mark that an equal file once gave. */
ktm_status ktm_output_rewind(ktm_output *output, const ktm_output_mark *mark, ktm_error *error);
/* Gives the file its name. */
ktm_status ktm_output_commit(ktm_output *output, ktm_error *error);
/* For a library that must open the file itself. */
const char *ktm_output_partial_name(const ktm_output *output);
/* Keeps it in the page cache. */
void ktm_output_will_be_read_back(ktm_output *output);
/* Lets ktm_output_free remove the partial file although it was saved. */
void ktm_output_discard(ktm_output *output);
/* Removes a partial file that was never saved. */
void ktm_output_free(ktm_output *output);

/* Open, write and commit in one step. */
ktm_status ktm_output_whole(const char *path, ktm_replace replace, const void *data, size_t bytes,
                            ktm_error *error);

/* A link counts, even if it leads nowhere. */
bool ktm_path_exists(const char *path);

#endif
