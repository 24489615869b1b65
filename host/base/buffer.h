/* A growing block of bytes. Zero-initialise it. After a failed allocation `failed` stays set and
 * appends do nothing, so a writer checks once, at the end. */
#ifndef KTM_HOST_BASE_BUFFER_H
#define KTM_HOST_BASE_BUFFER_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
  char *data;
  size_t size, capacity;
  bool failed;
} ktm_buffer;

/* Room for `bytes` more at the end, or NULL. The caller adds what it used to `size`. */
void *ktm_buffer_reserve(ktm_buffer *buffer, size_t bytes);
void ktm_buffer_append(ktm_buffer *buffer, const void *data, size_t bytes);
/* Leaves a NUL after the text, which `size` does not count. */
void ktm_buffer_printf(ktm_buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void ktm_buffer_free(ktm_buffer *buffer);

#endif
