/* A weighting scheme of your own, as an extra weight beside ckkw. */
#include <ktmerge/ktmerge.h>

#include <math.h>
#include <stdio.h>

enum { EVENTS = 10000 };

/* The paper's Sudakov factors, with every coupling taken at the hardest node. */
static double hardest_coupling(void *context, const ktm_clustered_state *state) {
  (void)context;
  int nodes = state->partons - 2, hardest = 0;
  for (int i = 1; i < nodes; i++)
    if (state->nodes[i].scale > state->nodes[hardest].scale) hardest = i;
  return nodes ? state->sudakov * pow(state->alpha_s[hardest], nodes) : state->sudakov;
}

static ktm_status print_cross_sections(ktm_generator *generator, ktm_error *error) {
  for (size_t left = EVENTS, count; left > 0; left -= count) {
    const ktm_event *events;
    if (ktm_generator_next(generator, left, &events, &count, error)) return error->status;
  }
  ktm_summary summary;
  ktm_generator_summary(generator, &summary);
  for (int i = 0; i < summary.weight_count; i++)
    printf("%-18s %.0f +- %.0f pb\n", ktm_generator_info(generator)->weight_names[i],
           summary.by_weight[i].cross_section.pb, summary.by_weight[i].cross_section.error_pb);
  return KTM_OK;
}

int main(void) {
  ktm_error error;
  ktm_settings *settings = NULL;
  ktm_generator *generator = NULL;
  int failed =
      ktm_settings_alloc(&settings, &error) ||
      ktm_settings_add_scheme(settings, "hardest-coupling", hardest_coupling, NULL, &error) ||
      ktm_settings_set(settings, "scheme", "ckkw", &error) ||
      ktm_settings_set(settings, "weights", "hardest-coupling", &error) ||
      ktm_settings_set(settings, "max-partons", "4", &error) ||
      ktm_generator_alloc(settings, NULL, &generator, &error) ||
      print_cross_sections(generator, &error);
  if (failed) fprintf(stderr, "%s\n", error.message);
  ktm_generator_free(generator);
  ktm_settings_free(settings);
  return failed;
}
