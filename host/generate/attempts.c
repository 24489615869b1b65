#include "host/generate/attempts.h"

#include "host/analysis/jet_cuts.h"
#include "host/base/error.h"

#include <sys/param.h>

_Static_assert((int)KTM_SHOWER_GROUP <= (int)KTM_MOST_MARGIN_STATES, "a group is one call");

void ktm_attempt_workspace_free(ktm_attempt_workspace *workspace) {
  ktm_shower_workspace_free(workspace->shower);
  ktm_buffer_free(&workspace->boosted);
  ktm_store_free(&workspace->partons);
  ktm_hadron_group_free(&workspace->group);
  ktm_views_free(&workspace->hadrons);
}

ktm_status ktm_shower_attempts(const ktm_generator *generator, ktm_sub_batch sub_batch,
                               ktm_attempts *attempts, ktm_attempt_workspace *workspace,
                               ktm_error *error) {
  if (!workspace->shower)
    KTM_TRY(ktm_shower_workspace_alloc(generator->shower, &workspace->shower, error));
  const size_t ratios = attempts->count * (size_t)ktm_weighting_count(generator->weighting);
  for (size_t i = 0; i < ratios; i++)
    attempts->ratios[i] = 1;
  return ktm_shower_momenta(generator->shower, workspace->shower, attempts->hard, attempts->count,
                            ktm_sub_batch_stream(generator, KTM_PURPOSE_SHOWER, sub_batch, 0),
                            (uint32_t)attempts->first_place, attempts->showered, attempts->ratios,
                            error);
}

/* The showered partons in the laboratory. */
static ktm_status boost_partons(const ktm_generator *generator, const ktm_attempts *attempts,
                                ktm_buffer *boosted, ktm_parton_list *lists, ktm_error *error) {
  size_t partons = 0;
  for (size_t i = 0; i < attempts->count; i++)
    partons += (size_t)lists[i].count;
  ktm_particle *next =
      ktm_buffer_reserve(boosted, (partons + KTM_MOST_BEAM_PARTICLES) * sizeof *next);
  if (!next) return ktm_out_of_memory(error);
  for (size_t i = 0; i < attempts->count; next += lists[i++].count) {
    lists[i].partons = memcpy(next, lists[i].partons, (size_t)lists[i].count * sizeof *next);
    generator->process->to_laboratory(attempts->hard[i], next, lists[i].count);
  }
  return KTM_OK;
}

/* Finds the margins, and leaves the attempts that get through the gate with a chance, and with
 * their partons in the laboratory. With fixed beams the others never get particles. */
static ktm_status apply_gate(const ktm_generator *generator, ktm_host_random *random,
                             ktm_attempts *attempts, ktm_attempt_workspace *workspace,
                             ktm_parton_list *lists, ktm_error *error) {
  const ktm_analysis_settings *cuts = &generator->settings->analysis;
  const bool is_at_rest = ktm_energies_of(&generator->settings->process).fixed;
  const ktm_momentum_tile *tiles =
      is_at_rest ? ktm_shower_tiles(generator->shower, workspace->shower) : NULL;
  for (size_t i = 0; i < attempts->count; i++)
    lists[i] = (ktm_parton_list){attempts->showered[i].partons, attempts->showered[i].parton_count};
  if (tiles) {
    ktm_jet_margins_of_tiles(cuts, generator->model->isa, tiles, attempts->count, attempts->margin);
  } else {
    ktm_shower_fill_all(generator->shower, workspace->shower);
    if (!is_at_rest) KTM_TRY(boost_partons(generator, attempts, &workspace->boosted, lists, error));
    ktm_jet_margins(cuts, generator->model->isa, lists, attempts->count, attempts->margin);
  }
  for (size_t i = 0; i < attempts->count; i++) {
    const double chance = ktm_gate_chance(generator->learnt.jet_gate, attempts->margin[i]);
    attempts->chance[i] = ktm_random_uniform(random) < chance ? chance : 0;
    if (attempts->chance[i] == 0) continue;
    attempts->examined++;
    if (tiles) ktm_shower_fill_event(generator->shower, workspace->shower, i);
  }
  return KTM_OK;
}

/* The stable particles of the attempts that have a chance, which are valid until the next call. */
static ktm_status hadronize(const ktm_generator *generator, ktm_sub_batch sub_batch,
                            const ktm_attempts *attempts, ktm_attempt_workspace *workspace,
                            const ktm_event **hadrons, ktm_error *error) {
  ktm_event_store *store = &workspace->partons;
  ktm_event_views *views = &workspace->hadrons;
  ktm_store_clear(store);
  ktm_views_clear(views);
  views->in_collision_frame = true;
  for (size_t i = 0; i < attempts->count; i++) {
    if (attempts->chance[i] == 0) continue;
    double *weight =
        ktm_store_add(store, generator->process, attempts->hard[i], &attempts->showered[i], 1,
                      ktm_hadron_item(sub_batch, attempts->first_place + i));
    if (!weight) return ktm_out_of_memory(error);
    *weight = 1;
  }
  const ktm_batch batch = ktm_seal_batch(generator, sub_batch, store);
  for (size_t first = 0; first < batch.count; first += KTM_HADRON_GROUP) {
    KTM_TRY(ktm_hadronize_group(generator, &batch, first,
                                MIN(batch.count - first, KTM_HADRON_GROUP), &workspace->group,
                                error));
    ktm_views_add_group(views, &workspace->group);
  }
  return (*hadrons = ktm_views_seal(views)) ? KTM_OK : ktm_out_of_memory(error);
}

ktm_status ktm_judge_attempts(const ktm_generator *generator, ktm_sub_batch sub_batch,
                              ktm_host_random *random, ktm_attempts *attempts,
                              ktm_attempt_workspace *workspace, ktm_error *error) {
  const ktm_analysis_settings *cuts = &generator->settings->analysis;
  attempts->examined = 0;
  if (!ktm_jet_cuts_active(cuts)) {
    ktm_shower_fill_all(generator->shower, workspace->shower);
    for (size_t i = 0; i < attempts->count; i++)
      attempts->chance[i] = 1;
    return KTM_OK;
  }
  ktm_parton_list lists[KTM_SHOWER_GROUP];
  KTM_TRY(apply_gate(generator, random, attempts, workspace, lists, error));
  const ktm_event *hadrons = NULL;
  if (attempts->examined > 0 && ktm_cuts_on_hadrons(generator->settings))
    KTM_TRY(hadronize(generator, sub_batch, attempts, workspace, &hadrons, error));
  for (size_t i = 0; i < attempts->count; i++) {
    if (attempts->chance[i] == 0) continue;
    const ktm_event partons = {.particles = lists[i].partons, .particle_count = lists[i].count};
    bool passes;
    KTM_TRY(ktm_passes_jet_cuts(cuts, hadrons ? hadrons++ : &partons, &passes, error));
    if (!passes) attempts->chance[i] = 0;
  }
  return KTM_OK;
}

double ktm_hard_angle_margin(const ktm_generator *generator, const ktm_hard_event *hard) {
  ktm_particle partons[KTM_MAX_PARTONS + KTM_MOST_BEAM_PARTICLES];
  for (int i = 0; i < hard->partons; i++)
    partons[i].momentum = hard->momentum[i];
  generator->process->to_laboratory(hard, partons, hard->partons);
  return ktm_angle_margin(&generator->settings->analysis,
                          (ktm_parton_list){partons, hard->partons});
}
