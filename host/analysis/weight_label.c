#include "host/analysis/weight_label.h"

#include "host/base/buffer.h"

#include <string.h>

/* Rivet skips a path with any other byte in its brackets (AOPath, in rivet/aopaths.py). */
static const char allowed[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._=+-";

static bool is_taken(const char *label, char *const *earlier, int index) {
  for (int k = 0; k < index; k++)
    if (strcmp(label, earlier[k]) == 0) return true;
  /* Rivet's plots call the first weight "0". */
  return strcmp(label, "0") == 0;
}

char *ktm_weight_label(const char *name, char *const *earlier, int index) {
  ktm_buffer label = {0};
  ktm_buffer_printf(&label, "%s", index > 0 ? name : "");
  for (size_t i = 0; i < label.size; i++)
    if (!strchr(allowed, label.data[i])) label.data[i] = '_';
  while (!label.failed && is_taken(label.data, earlier, index))
    ktm_buffer_printf(&label, ".%d", index);
  if (label.failed) ktm_buffer_free(&label);
  return label.data;
}
