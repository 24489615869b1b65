#include "tests/hadrons/decay_rig.h"

#include "host/hadrons/particles.h"
#include "tests/support/settings.h"

#include <criterion/criterion.h>

decay_rig decay_rig_with(const char *flags) {
  ktm_settings *settings = resolved_settings(KTM_COMMAND_RUN, "--hadronize %s", flags);
  decay_rig rig = {0};
  ktm_error error = {0};
  cr_assert_eq(ktm_hadron_model_alloc(settings, &rig.model, &error), KTM_OK, "%s", error.message);
  cr_assert_eq(ktm_hadron_workspace_alloc(&rig.workspace, &error), KTM_OK);
  ktm_settings_free(settings);
  return rig;
}

void decay_rig_free(decay_rig *rig) {
  ktm_hadron_workspace_free(rig->workspace);
  ktm_hadron_model_free(rig->model);
}

ktm_particle particle_of_mass(int32_t id, double mass, double momentum) {
  return (ktm_particle){
      .momentum = {hypot(mass, momentum), 0.36 * momentum, -0.48 * momentum, 0.8 * momentum},
      .mass = mass,
      .id = id};
}

ktm_particle particle_with(int32_t id, double momentum) {
  return particle_of_mass(id, ktm_species_table[ktm_species_of(id)].mass, momentum);
}

ktm_hadronized decay_of(decay_rig *rig, ktm_particle particle) {
  const ktm_parton_state state = {&particle, 1, rig->item++, {7, 0}, rig->origin, 0};
  ktm_hadronized event;
  ktm_error error;
  if (ktm_hadronize_events(rig->model, rig->workspace, &state, 1, &event, &error) != KTM_OK)
    cr_assert_fail("%s", error.message);
  return event;
}

const ktm_hadron *daughters_in(ktm_hadronized event, int mother) {
  for (int i = mother + 1; i < event.hadron_count; i++)
    if (event.hadrons[i].mother == mother) return &event.hadrons[i];
  return NULL;
}

void add_to_mean(running_mean *mean, double value) {
  mean->count++;
  mean->sum += value;
  mean->squares += value * value;
}

void expect_mean(running_mean mean, double expected, double precision, const char *what) {
  const double value = mean.sum / mean.count;
  const double error = sqrt((mean.squares / mean.count - value * value) / (mean.count - 1));
  cr_expect(fabs(value - expected) <= 4 * error && error <= precision, "%s: %g +- %g, not %g", what,
            value, error, expected);
}
