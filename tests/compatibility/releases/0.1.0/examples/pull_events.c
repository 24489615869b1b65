/* Makes events in memory, and counts their partons. */
#include <ktmerge/ktmerge.h>

#include <stdio.h>

enum { EVENTS = 10000 };

static ktm_status count_partons(ktm_generator *generator, ktm_error *error) {
  long partons = 0;
  for (size_t left = EVENTS, count; left > 0; left -= count) {
    const ktm_event *events;
    if (ktm_generator_next(generator, left, &events, &count, error)) return error->status;
    for (size_t i = 0; i < count; i++)
      partons += events[i].particle_count;
  }
  ktm_summary summary;
  ktm_generator_summary(generator, &summary);
  printf("%.0f +- %.0f pb, %.2f partons an event\n", summary.cross_section.pb,
         summary.cross_section.error_pb, (double)partons / EVENTS);
  return KTM_OK;
}

int main(void) {
  ktm_error error;
  ktm_settings *settings = NULL;
  ktm_generator *generator = NULL;
  /* KTM_OK is 0, so the first failure ends the chain. */
  int failed = ktm_settings_alloc(&settings, &error) ||
               ktm_settings_set(settings, "y-ini", "0.01", &error) ||
               ktm_settings_set(settings, "max-partons", "4", &error) ||
               ktm_generator_alloc(settings, NULL, &generator, &error) ||
               count_partons(generator, &error);
  if (failed) fprintf(stderr, "%s\n", error.message);
  ktm_generator_free(generator);
  ktm_settings_free(settings);
  return failed;
}
