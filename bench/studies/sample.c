#include "bench/studies/sample.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void check(ktm_status status, const ktm_error *error) {
  if (status == KTM_OK) return;
  (void)fprintf(stderr, "%s\n", error->message);
  exit((int)status);
}

ktm_settings *resolved_settings(user_flags user, const char *card) {
  ktm_error error;
  ktm_settings *given, *resolved;
  check(ktm_settings_alloc(&given, &error), &error);
  check(ktm_settings_read_text(given, card, strlen(card), "the study", &error), &error);
  check(ktm_settings_read_flags(given, KTM_COMMAND_RUN, user.count, user.flags, NULL, NULL, &error),
        &error);
  check(ktm_settings_resolve(given, KTM_COMMAND_RUN, &resolved, &error), &error);
  ktm_settings_free(given);
  return resolved;
}

ktm_summary visit_sample(user_flags user, const char *card, event_visitor *visit, void *context) {
  ktm_error error;
  ktm_settings *settings = resolved_settings(user, card);
  ktm_generator *generator;
  check(ktm_generator_alloc(settings, NULL, &generator, &error), &error);
  for (size_t left = (size_t)ktm_settings_number(settings, "events"), count; left; left -= count) {
    const ktm_event *events;
    check(ktm_generator_next(generator, left, &events, &count, &error), &error);
    for (size_t i = 0; i < count; i++)
      visit(context, &events[i]);
  }
  ktm_summary summary;
  ktm_generator_summary(generator, &summary);
  ktm_generator_free(generator);
  ktm_settings_free(settings);
  return summary;
}

ktm_jet_steps durham_steps(const ktm_particle *particles, int count) {
  enum { MOST_PARTICLES = 2000 };
  ktm_momentum momenta[MOST_PARTICLES];
  if (count > MOST_PARTICLES) check(KTM_FAILED, &(ktm_error){.message = "too many partons"});
  for (int i = 0; i < count; i++)
    momenta[i] = particles[i].momentum;
  ktm_jet_steps steps;
  ktm_error error;
  check(ktm_durham_steps(momenta, (size_t)count, &steps, NULL, &error), &error);
  return steps;
}

void add_weight(weight_sum *sum, double weight) {
  sum->sum += weight;
  sum->squares += weight * weight;
}

estimate fraction_of(weight_sum part, weight_sum whole) {
  double f = part.sum / whole.sum;
  return (estimate){f, sqrt((1 - 2 * f) * part.squares + f * f * whole.squares) / whole.sum};
}

estimate ratio_of(estimate a, estimate b) {
  double ratio = a.value / b.value;
  return (estimate){ratio, hypot(a.error, ratio * b.error) / b.value};
}
