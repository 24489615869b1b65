#include "tests/shower/rig.h"

#include "kernels/event/cluster.h"
#include "kernels/event/event_state.h"
#include "tests/support/settings.h"

#include <criterion/criterion.h>
#include <gsl/gsl_randist.h>
#include <stdlib.h>

shower_rig *rig_open(const char *flags) {
  shower_rig *rig = calloc(1, sizeof *rig);
  if (!rig) abort();
  ktm_error error = {0};
  rig->settings = resolved_settings(KTM_COMMAND_RUN, "%s", flags);
  bool opened = !ktm_weighting_alloc(rig->settings, NULL, &rig->weighting, &error) &&
                !ktm_shower_alloc(rig->settings, ktm_weighting_shower_rules(rig->weighting),
                                  &rig->shower, &error) &&
                !ktm_shower_workspace_alloc(rig->shower, &rig->workspace, &error);
  cr_assert(opened, "%s: %s", flags, error.message);
  rig->rng = gsl_rng_alloc(gsl_rng_mt19937);
  return rig;
}

void rig_close(shower_rig *rig) {
  gsl_rng_free(rig->rng);
  ktm_shower_workspace_free(rig->workspace);
  ktm_shower_free(rig->shower);
  ktm_weighting_free(rig->weighting);
  ktm_settings_free(rig->settings);
  free(rig);
}

static void shower_list(shower_rig *rig, const ktm_hard_event *events, size_t stride,
                        size_t count) {
  const ktm_hard_event *list[KTM_SHOWER_GROUP];
  for (size_t i = 0; i < count; i++)
    list[i] = &events[i * stride];
  for (size_t i = 0; i < count * (size_t)ktm_weighting_count(rig->weighting); i++)
    rig->ratios[i] = 1;
  ktm_stream stream = ktm_stream_of(rig->settings->sampling.seed, KTM_PURPOSE_SHOWER, 0, 0, 0);
  if (ktm_shower_events(rig->shower, rig->workspace, list, count, stream, rig->next_item, rig->out,
                        rig->ratios, NULL) != KTM_OK)
    cr_assert_fail("the shower failed");
  rig->next_item += (uint32_t)count;
}

void rig_shower(shower_rig *rig, const ktm_hard_event *events, size_t count) {
  shower_list(rig, events, 1, count);
}

void rig_shower_copies(shower_rig *rig, const ktm_hard_event *event) {
  shower_list(rig, event, 0, KTM_SHOWER_GROUP);
}

void complete_event(const shower_rig *rig, ktm_hard_event *event, ktm_state *state,
                    ktm_tree *tree) {
  state->energy = event->energy = rig->settings->process.energy;
  for (int i = 0; i < event->partons; i++) {
    const ktm_momentum *p = &event->momentum[i];
    state->momentum[i] = vec4(p->e, vec3(p->px, p->py, p->pz));
    state->id[i] = event->id[i];
  }
  cluster(state, event->partons, tree);
  store_nodes(tree, event->partons - 2, 0, rig->settings->sampling.merging_scale, event->node);
}

static ktm_hard_event completed(const shower_rig *rig, ktm_hard_event event) {
  ktm_state state = {0};
  ktm_tree tree = {0};
  complete_event(rig, &event, &state, &tree);
  return event;
}

/* Returns the sum of the quark masses. */
static double random_chain(shower_rig *rig, ktm_hard_event *event) {
  double masses = 0;
  for (int i = 0; i < event->partons - 1; i++) {
    event->id[i] = KTM_GLUON;
    if (i > 0 && (i + 2 >= event->partons || gsl_rng_uniform(rig->rng) > 0.3)) continue;
    int flavour = 1 + (int)gsl_rng_uniform_int(rig->rng, KTM_FLAVOURS);
    masses += 2 * ktm_quark_mass(&rig->settings->process, flavour);
    event->id[i ? i++ : event->partons - 1] = (int8_t)-flavour;
    event->id[i] = (int8_t)flavour;
  }
  return masses;
}

ktm_hard_event random_event(shower_rig *rig, int partons) {
  ktm_hard_event event = {.partons = partons};
  double energy = rig->settings->process.energy, sum = 0;
  while (random_chain(rig, &event) >= energy)
    continue;
  ktm_vec3 p[KTM_MAX_PARTONS] = {{0}}, total = {0, 0, 0};
  for (int i = 0; i < partons - 1; i++) {
    gsl_ran_dir_3d(rig->rng, &p[i].x, &p[i].y, &p[i].z);
    if (i > 0) p[i] = unit3(add3(p[i], scale3(4 * gsl_rng_uniform(rig->rng), unit3(p[i - 1]))));
    p[i] = scale3(i ? exp(-2.5 * gsl_rng_uniform(rig->rng)) : 1, p[i]);
    total = add3(total, p[i]);
  }
  p[partons - 1] = scale3(-1, total);
  for (int i = 0; i < partons; i++)
    sum += sqrt(norm2(p[i]));
  for (int i = 0; i < partons; i++) {
    ktm_vec3 q = scale3(energy / sum, p[i]);
    event.momentum[i] = (ktm_momentum){sqrt(norm2(q)), q.x, q.y, q.z};
  }
  return completed(rig, event);
}

ktm_hard_event three_parton_event(const shower_rig *rig, int flavour, double x_quark,
                                  double x_antiquark) {
  double half = rig->settings->process.energy / 2, x_gluon = 2 - x_quark - x_antiquark;
  double along = 2 * (1 - x_gluon) / x_antiquark - x_quark;
  double across = sqrt(x_quark * x_quark - along * along);
  ktm_hard_event event = {.partons = 3, .id = {(int8_t)flavour, KTM_GLUON, (int8_t)-flavour}};
  event.momentum[0] = (ktm_momentum){half * x_quark, half * across, 0, half * along};
  event.momentum[1] =
      (ktm_momentum){half * x_gluon, -half * across, 0, half * (x_antiquark - along)};
  event.momentum[2] = (ktm_momentum){half * x_antiquark, 0, 0, -half * x_antiquark};
  return completed(rig, event);
}

ktm_hard_event two_parton_event(const shower_rig *rig, int id) {
  double half = rig->settings->process.energy / 2;
  ktm_hard_event event = {.partons = 2,
                          .id = {(int8_t)id, (int8_t)(id == KTM_GLUON ? id : -id)},
                          .momentum = {{half, 0, 0, half}, {half, 0, 0, -half}}};
  return completed(rig, event);
}
