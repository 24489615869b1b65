/* Telling text encodings apart. All of it is inline, so that the command line can share it. */
#ifndef KTM_HOST_BASE_UNICODE_H
#define KTM_HOST_BASE_UNICODE_H

#include <stddef.h>
#include <string.h>

#define KTM_UTF8_BYTE_ORDER_MARK "\xEF\xBB\xBF"

/* The bytes of the character that starts here, or 0 if it is ill-formed (RFC 3629, section 4). */
static inline size_t ktm_utf8_length(const char *text) {
  const unsigned char *at = (const unsigned char *)text;
  if (*at < 0x80) return 1;
  if (*at < 0xC2 || *at > 0xF4) return 0;
  const size_t length = *at < 0xE0 ? 2 : (*at < 0xF0 ? 3 : 4);
  const int low = *at == 0xE0 ? 0xA0 : (*at == 0xF0 ? 0x90 : 0x80);
  const int high = *at == 0xED ? 0x9F : (*at == 0xF4 ? 0x8F : 0xBF);
  if (at[1] < low || at[1] > high) return 0;
  for (size_t i = 2; i < length; i++)
    if (at[i] >> 6 != 2) return 0;
  return length;
}

/* Its name for iconv, or NULL for UTF-8. A wide encoding shows in its byte-order mark, or in the
 * NULs of a first character that is ASCII (YAML 1.2, section 5.2). It takes up to four bytes. */
static inline const char *ktm_wide_encoding(const char *start, size_t bytes) {
  if (bytes < 2) return NULL;
  if (memcmp(start, "\xFF\xFE", 2) == 0 || (start[0] && !start[1]))
    return bytes >= 4 && !start[2] && !start[3] ? "UTF-32LE" : "UTF-16LE";
  if (memcmp(start, "\xFE\xFF", 2) == 0 || (!start[0] && start[1])) return "UTF-16BE";
  return bytes >= 4 && !start[0] && start[3] ? "UTF-32BE" : NULL;
}

#endif
