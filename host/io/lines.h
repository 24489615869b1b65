/* A user's text file, line by line. It undoes gzip and zstd, a byte-order mark, UTF-16, and CRLF
 * or CR line ends. Memory is bounded by the longest line allowed. */
#ifndef KTM_HOST_IO_LINES_H
#define KTM_HOST_IO_LINES_H

#include "ktmerge/status.h"

#include <stdbool.h>
#include <stdint.h>

enum { KTM_MAX_LINE_BYTES = 1 << 20 };

typedef struct ktm_lines ktm_lines;

/* The path and the monitor are as for ktm_input_open. */
ktm_status ktm_lines_open(const char *path, const ktm_monitor *monitor, ktm_lines **lines,
                          ktm_error *error);
void ktm_lines_free(ktm_lines *lines);

/* The next line without its end and its last blanks, or NULL after the last. The caller may change
 * it; it stays valid until the next call. A NUL byte, too long a line or damaged compression is
 * KTM_BAD_INPUT. */
ktm_status ktm_lines_next(ktm_lines *lines, char **line, ktm_error *error);

/* For messages. */
const char *ktm_lines_name(const ktm_lines *lines);
/* Whether the last line had no line end. */
bool ktm_lines_unterminated(const ktm_lines *lines);
/* Whether ktm_lines_next failed because compressed data end too early. */
bool ktm_lines_cut_off(const ktm_lines *lines);

void ktm_lines_record_error(const ktm_lines *lines, ktm_error *error, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* Records "PATH:LINE: message" and yields KTM_BAD_INPUT. */
#define ktm_lines_fail(lines, error, ...)                                                          \
  (ktm_lines_record_error(lines, error, __VA_ARGS__), KTM_BAD_INPUT)

#endif
