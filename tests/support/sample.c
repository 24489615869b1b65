#include "tests/support/sample.h"

#include "tests/support/settings.h"
#include "tests/support/statistics.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

static ktm_settings *settings_for(ktm_command command, const char *flags, va_list arguments) {
  char text[1024];
  vsnprintf(text, sizeof text, flags, arguments);
  return given_settings(command, "--backend cpu --threads 1 %s", text);
}

ktm_generator *open_generator(const char *flags, ...) {
  va_list arguments;
  va_start(arguments, flags);
  ktm_settings *settings = settings_for(KTM_COMMAND_RUN, flags, arguments);
  va_end(arguments);
  ktm_generator *generator = NULL;
  ktm_error error = {0};
  cr_assert_eq(ktm_generator_alloc(settings, NULL, &generator, &error), KTM_OK, "%s",
               error.message);
  ktm_settings_free(settings);
  return generator;
}

ktm_cross_sections tree_cross_sections(const char *flags, ...) {
  va_list arguments;
  va_start(arguments, flags);
  ktm_settings *settings = settings_for(KTM_COMMAND_XSEC, flags, arguments);
  va_end(arguments);
  ktm_cross_sections result;
  ktm_error error = {0};
  cr_assert_eq(ktm_integrate(settings, NULL, &result, &error), KTM_OK, "%s", error.message);
  ktm_settings_free(settings);
  return result;
}

const ktm_event *next_event(ktm_generator *generator) {
  const ktm_event *event = NULL;
  size_t count;
  ktm_error error;
  if (ktm_generator_next(generator, 1, &event, &count, &error) != KTM_OK)
    cr_assert_fail("%s", error.message);
  return event;
}

ktm_cross_section integrate_events(ktm_generator *generator, int events,
                                   double (*observable)(const ktm_event *event)) {
  double sum = 0, sum2 = 0;
  for (int i = 0; i < events; i++) {
    const ktm_event *event = next_event(generator);
    const double value = event->weights[0] * observable(event);
    sum += value;
    sum2 += value * value;
  }
  const ktm_cross_section norm = ktm_generator_info(generator)->normalisation;
  const double mean = sum / events, variance = fmax(0, sum2 / events - mean * mean) / events;
  ktm_generator_free(generator);
  return (ktm_cross_section){mean, hypot(sqrt(variance), mean * norm.error_pb / norm.pb)};
}

void expect_compatible(ktm_cross_section a, ktm_cross_section b, const char *what) {
  cr_expect_lt(fabs(pull(a.pb, a.error_pb, b.pb, b.error_pb)), 4, "%s: %g +- %g against %g +- %g",
               what, a.pb, a.error_pb, b.pb, b.error_pb);
}
