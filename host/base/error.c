#include "host/base/error.h"

#include <stdarg.h>
#include <stdio.h>

void ktm_record_error(ktm_error *error, ktm_status status, const char *format, ...) {
  if (!error) return;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(error->message, sizeof error->message, format, arguments);
  va_end(arguments);
  error->status = status;
}

void ktm_note(const ktm_monitor *monitor, const char *format, ...) {
  if (!monitor || !monitor->note) return;
  char message[1024];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  monitor->note(monitor->context, message);
}

bool ktm_should_stop(const ktm_monitor *monitor) {
  return monitor && monitor->should_stop && monitor->should_stop(monitor->context);
}
