#include "host/base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const char warning_mark[] = "warning: ";

void ktm_record_error(ktm_error *error, ktm_status status, const char *format, ...) {
  if (!error) return;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(error->message, sizeof error->message, format, arguments);
  va_end(arguments);
  error->status = status;
}

static void tell(const ktm_monitor *monitor, const char *mark, const char *format,
                 va_list arguments) {
  if (!monitor || !monitor->note) return;
  char message[1024];
  const size_t used = (size_t)snprintf(message, sizeof message, "%s", mark);
  vsnprintf(message + used, sizeof message - used, format, arguments);
  monitor->note(monitor->context, message);
}

void ktm_note(const ktm_monitor *monitor, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  tell(monitor, "", format, arguments);
  va_end(arguments);
}

void ktm_warn(const ktm_monitor *monitor, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  tell(monitor, warning_mark, format, arguments);
  va_end(arguments);
}

const char *ktm_warning_text(const char *message) {
  const size_t length = sizeof warning_mark - 1;
  return strncmp(message, warning_mark, length) == 0 ? message + length : NULL;
}

ktm_monitor ktm_without_notes(const ktm_monitor *monitor) {
  if (!monitor) return (ktm_monitor){0};
  return (ktm_monitor){.context = monitor->context, .should_stop = monitor->should_stop};
}

bool ktm_should_stop(const ktm_monitor *monitor) {
  return monitor && monitor->should_stop && monitor->should_stop(monitor->context);
}
