#include "monitor.h"

#include "cli.h"
#include "warnings.h"

#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

/* Job launchers send one signal by several ways at once. Only a later one means impatience. */
enum { SECONDS_OF_PATIENCE = 3 };

static atomic_bool stops_gently;
static atomic_int caught_signal;
static atomic_long caught_at;

static void on_signal(int number) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  if (!stops_gently) _exit(128 + number);
  if (!caught_signal) {
    caught_at = now.tv_sec;
    caught_signal = number;
  } else if (number == SIGINT && now.tv_sec - caught_at >= SECONDS_OF_PATIENCE) {
    _exit(128 + number);
  }
}

void cli_catch_signals(void) {
  /* Without SA_RESTART, so that a signal also ends the wait for a FIFO's reader. */
  struct sigaction action = {.sa_handler = on_signal};
  sigaction(SIGINT, &action, NULL);
  sigaction(SIGTERM, &action, NULL);
  signal(SIGPIPE, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN);
}

void cli_stop_gently(void) {
  stops_gently = true;
}

int cli_caught_signal(void) {
  return caught_signal;
}

void cli_print_line(const char *label, const char *text) {
  fprintf(stderr, "%s%s: %s\n", isatty(STDERR_FILENO) ? "\r\033[K" : "", label, text);
}

void cli_say(const char *format, ...) {
  char line[2048];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(line, sizeof line, format, arguments);
  va_end(arguments);
  cli_print_line("ktmerge", line);
}

void cli_record_error(ktm_error *error, ktm_status status, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(error->message, sizeof error->message, format, arguments);
  va_end(arguments);
  error->status = status;
}

static void print_warning(void *context, const char *message) {
  (void)context;
  const char *text = ktm_warning_text(message);
  if (text) cli_warn("%s", text);
}

static void print_note(void *context, const char *message) {
  if (ktm_warning_text(message))
    print_warning(context, message);
  else
    cli_say("%s", message);
}

static int should_stop(void *context) {
  (void)context;
  return caught_signal != 0;
}

ktm_monitor cli_monitor(bool quiet) {
  return (ktm_monitor){.note = quiet ? print_warning : print_note, .should_stop = should_stop};
}
