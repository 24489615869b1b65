/* A run through the library, with its warnings and the integral of an observable. */
#ifndef KTM_TESTS_SUPPORT_WATCHED_RUN_H
#define KTM_TESTS_SUPPORT_WATCHED_RUN_H

#include "ktmerge/run.h"

#include <stdbool.h>

typedef struct {
  double (*of)(const ktm_event *event, const void *context); /* NULL stands for 1 */
  const void *context;
} observable;

typedef struct {
  ktm_status status;
  ktm_error error;
  ktm_run_result result;
  char warnings[8192]; /* one on each line */
  /* The mean of the first weight times the observable. Its error is the scatter's and the
   * normalisation's. */
  ktm_cross_section integral;
} watched_run;

/* On one thread of the CPU. The flags are a printf format. */
watched_run try_run(observable what, const char *flags, ...) __attribute__((format(printf, 2, 3)));
/* The same, and fails the test unless the run succeeds. */
watched_run watch_run(observable what, const char *flags, ...)
    __attribute__((format(printf, 2, 3)));

bool warns_of(const watched_run *run, const char *words);
/* The number that ends where these words of a warning begin. Without one the test fails. */
double number_before(const watched_run *run, const char *words);

/* An observable: 1 if the event has from `least` to `most` Durham jets. */
typedef struct {
  double y_cut;
  size_t least, most;
} jet_slice;
double is_in_slice(const ktm_event *event, const void *slice);

#endif
