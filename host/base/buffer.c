#include "host/base/buffer.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void *ktm_buffer_reserve(ktm_buffer *buffer, size_t bytes) {
  if (buffer->failed) return NULL;
  if (!buffer->data || bytes > buffer->capacity - buffer->size) {
    size_t capacity = buffer->size + buffer->size / 2 + bytes + 256;
    char *grown = bytes < SIZE_MAX / 4 ? realloc(buffer->data, capacity) : NULL;
    buffer->failed = !grown;
    if (!grown) return NULL;
    buffer->data = grown;
    buffer->capacity = capacity;
  }
  return buffer->data + buffer->size;
}

void ktm_buffer_append(ktm_buffer *buffer, const void *data, size_t bytes) {
  void *end = ktm_buffer_reserve(buffer, bytes);
  if (!end || bytes == 0) return;
  memcpy(end, data, bytes);
  buffer->size += bytes;
}

void ktm_buffer_printf(ktm_buffer *buffer, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  size_t length = (size_t)vsnprintf(NULL, 0, format, arguments);
  va_end(arguments);
  char *end = ktm_buffer_reserve(buffer, length + 1);
  if (!end) return;
  va_start(arguments, format);
  vsnprintf(end, length + 1, format, arguments);
  va_end(arguments);
  buffer->size += length;
}

void ktm_buffer_free(ktm_buffer *buffer) {
  free(buffer->data);
  *buffer = (ktm_buffer){0};
}
