#include "tests/support/watched_run.h"

#include "host/event/collision.h"
#include "ktmerge/observables.h"
#include "tests/support/settings.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  observable what;
  double sum, sum2;
} event_sums;

static ktm_status add_events(void *context, const ktm_event *events, size_t count,
                             ktm_error *error) {
  (void)error;
  event_sums *sums = context;
  for (const ktm_event *event = events; event < events + count; event++) {
    const double value =
        event->weights[0] * (sums->what.of ? sums->what.of(event, sums->what.context) : 1);
    sums->sum += value;
    sums->sum2 += value * value;
  }
  return KTM_OK;
}

static void keep_warning(void *context, const char *message) {
  watched_run *run = context;
  const char *warning = ktm_warning_text(message);
  const size_t used = strlen(run->warnings);
  if (warning) snprintf(run->warnings + used, sizeof run->warnings - used, "%s\n", warning);
}

static watched_run run_flags(observable what, const char *format, va_list arguments) {
  char flags[1024];
  vsnprintf(flags, sizeof flags, format, arguments);
  ktm_settings *settings = given_settings(KTM_COMMAND_RUN, "--backend cpu --threads 1 %s", flags);
  watched_run run = {0};
  event_sums sums = {.what = what};
  run.status =
      ktm_run(settings, &(ktm_run_options){.take_events = add_events, .context = &sums},
              &(ktm_monitor){.context = &run, .note = keep_warning}, &run.result, &run.error);
  ktm_settings_free(settings);
  if (run.status != KTM_OK) return run;
  const ktm_cross_section norm = run.result.normalisation;
  const double events = (double)run.result.summary.events, mean = sums.sum / events;
  const double variance = fmax(0, sums.sum2 / events - mean * mean) / events;
  run.integral = (ktm_cross_section){mean, hypot(sqrt(variance), mean * norm.error_pb / norm.pb)};
  return run;
}

watched_run try_run(observable what, const char *flags, ...) {
  va_list arguments;
  va_start(arguments, flags);
  const watched_run run = run_flags(what, flags, arguments);
  va_end(arguments);
  return run;
}

watched_run watch_run(observable what, const char *flags, ...) {
  va_list arguments;
  va_start(arguments, flags);
  const watched_run run = run_flags(what, flags, arguments);
  va_end(arguments);
  cr_assert_eq(run.status, KTM_OK, "%s: %s", flags, run.error.message);
  return run;
}

bool warns_of(const watched_run *run, const char *words) {
  return strstr(run->warnings, words);
}

double number_before(const watched_run *run, const char *words) {
  const char *start = strstr(run->warnings, words);
  cr_assert_not_null(start, "no '%s' in the warnings: %s", words, run->warnings);
  while (start > run->warnings && strchr("0123456789.", start[-1]))
    start--;
  return strtod(start, NULL);
}

double is_in_slice(const ktm_event *event, const void *slice) {
  const jet_slice *wanted = slice;
  ktm_momentum jets[KTM_MAX_OBSERVED];
  size_t count = 0;
  for (int i = 0; i < event->particle_count; i++)
    if (!ktm_is_beam_photon(&event->particles[i])) jets[count++] = event->particles[i].momentum;
  if (ktm_find_jets(jets, count, KTM_DURHAM, wanted->y_cut, jets, &count, NULL) != KTM_OK)
    cr_assert_fail("no jets in event %d", (int)event->number);
  return count >= wanted->least && count <= wanted->most;
}
