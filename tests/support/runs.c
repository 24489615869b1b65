#include "tests/support/runs.h"

#include "ktmerge/event_file.h"
#include "tests/support/program.h"
#include "tests/support/settings.h"

#include <criterion/criterion.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

outcome run_with(const char *flags, const ktm_run_options *options, const ktm_monitor *monitor) {
  ktm_settings *settings = given_settings(KTM_COMMAND_RUN, "%s", flags);
  outcome got = {0};
  got.status = ktm_run(settings, options, monitor, &got.result, &got.error);
  ktm_settings_free(settings);
  return got;
}

static outcome run_formatted(const char *format, va_list arguments) {
  char flags[1024] = QUICK " ";
  vsnprintf(flags + strlen(flags), sizeof flags - strlen(flags), format, arguments);
  return run_with(flags, NULL, NULL);
}

outcome quick_run(const char *flags, ...) {
  va_list arguments;
  va_start(arguments, flags);
  outcome got = run_formatted(flags, arguments);
  va_end(arguments);
  return got;
}

outcome quick_run_ok(const char *flags, ...) {
  va_list arguments;
  va_start(arguments, flags);
  outcome got = run_formatted(flags, arguments);
  va_end(arguments);
  cr_assert_eq(got.status, KTM_OK, "%s: %s", flags, got.error.message);
  return got;
}

typedef struct {
  uint64_t done, enough;
} patience;

static void note_progress(void *context, unsigned long long done, unsigned long long total) {
  (void)total;
  ((patience *)context)->done = done;
}

static int has_had_enough(void *context) {
  const patience *watcher = context;
  return watcher->done >= watcher->enough;
}

outcome quick_run_stopped(const char *flags, uint64_t events) {
  char all[1024];
  snprintf(all, sizeof all, QUICK " --threads 1 %s", flags);
  patience watcher = {.enough = events};
  ktm_monitor monitor = {&watcher, .progress = note_progress, .should_stop = has_had_enough};
  outcome got = run_with(all, NULL, &monitor);
  cr_assert_eq(got.status, KTM_STOPPED, "%s", got.error.message);
  return got;
}

void expect_outcome(outcome got, ktm_status status, const char *words) {
  cr_expect_eq(got.status, status, "wanted '%s', got status %d: %s", words, got.status,
               got.error.message);
  cr_expect_not_null(strstr(got.error.message, words), "wanted '%s', got '%s'", words,
                     got.error.message);
}

uint64_t events_in(const char *path) {
  ktm_error error;
  ktm_event_reader *reader;
  cr_assert_eq(ktm_event_reader_open(path, NULL, &reader, &error), KTM_OK, "%s", error.message);
  uint64_t total = 0;
  for (size_t count = 1; count > 0; total += count) {
    const ktm_event *events;
    cr_assert_eq(ktm_event_reader_next(reader, BATCH, &events, &count, &error), KTM_OK, "%s",
                 error.message);
  }
  ktm_summary summary;
  ktm_event_reader_summary(reader, &summary);
  cr_expect_eq(summary.events, total, "the summary of %s counts other events", path);
  ktm_event_reader_free(reader);
  return total;
}

const char *files_here(void) {
  return run_shell_ok("LC_ALL=C ls -A | tr '\\n' ' '").out;
}
