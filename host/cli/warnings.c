#include "warnings.h"

#include "monitor.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

/* The list lives as long as the program. */
typedef struct warning {
  struct warning *next;
  char text[];
} warning;

static warning *first;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

/* False if it is there already. */
static bool keep(const char *text) {
  warning **end = &first;
  for (; *end; end = &(*end)->next)
    if (strcmp((*end)->text, text) == 0) return false;
  const size_t bytes = strlen(text) + 1;
  *end = calloc(1, sizeof **end + bytes);
  if (*end) memcpy((*end)->text, text, bytes);
  return true;
}

void cli_warn(const char *format, ...) {
  char text[2048];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  pthread_mutex_lock(&lock);
  if (keep(text)) cli_print_line("warning", text);
  pthread_mutex_unlock(&lock);
}

void cli_end_with_warnings(cli_json *json) {
  cli_json_array(json, "warnings");
  for (const warning *item = first; item; item = item->next)
    cli_json_text(json, NULL, item->text);
  cli_json_close(json);
  cli_json_close(json);
}
