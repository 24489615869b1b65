/* Small runs, through the library, and what they leave. */
#ifndef KTM_TESTS_SUPPORT_RUNS_H
#define KTM_TESTS_SUPPORT_RUNS_H

#include "ktmerge/run.h"

/* Settings with a short warm-up and cheap events, for tests that are not about physics. */
#define QUICK "--max-partons 3 --normalisation-error 0.1 --no-shower"
enum { BATCH = 4096 }; /* events in a batch of such a run */

typedef struct {
  ktm_status status;
  ktm_run_result result;
  ktm_error error;
} outcome;

outcome run_with(const char *flags, const ktm_run_options *options, const ktm_monitor *monitor);
/* The flags are a printf format, and follow QUICK. */
outcome quick_run(const char *flags, ...) __attribute__((format(printf, 1, 2)));
outcome quick_run_ok(const char *flags, ...) __attribute__((format(printf, 1, 2)));
/* Asks to stop once this many events are done. */
outcome quick_run_stopped(const char *flags, uint64_t events);

void expect_outcome(outcome got, ktm_status status, const char *words);

/* Reads a whole event file, which must be sound. */
uint64_t events_in(const char *path);
/* The names in the working folder, in order, each followed by a space. Valid until the next shell
 * command. */
const char *files_here(void);

#endif
