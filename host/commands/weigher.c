/* Clustering and weights on the caller's own momenta. */
#include "host/base/error.h"
#include "host/merging/weighting.h"
#include "host/process/amplitude/point.h"
#include "host/process/electroweak.h"
#include "kernels/event/cluster.h"
#include "kernels/event/event_state.h"

#include <stdlib.h>

struct ktm_weigher {
  ktm_settings *settings;
  ktm_weighting *weighting;
  ktm_electroweak ew;
};

static ktm_status check_call(int partons, int most, size_t count, bool has_arrays,
                             ktm_error *error) {
  if (partons < 2 || partons > most)
    return ktm_fail(error, KTM_BAD_INPUT, "a point has 2 to %d partons%s, not %d", most,
                    most < KTM_MAX_PARTONS ? " (max-partons)" : "", partons);
  if (count > 0 && !has_arrays) return ktm_fail(error, KTM_BAD_INPUT, "an array is NULL");
  return KTM_OK;
}

/* Checks a point and clusters it. */
static ktm_status read_point(int partons, const int32_t *ids, const ktm_momentum *momenta,
                             double merging_scale, ktm_hard_event *event, ktm_error *error) {
  static const ktm_electroweak massless;
  ktm_point_layout layout;
  KTM_TRY(ktm_lay_out_point(&massless, partons, ids, &layout, error));
  *event = (ktm_hard_event){.partons = partons};
  for (int i = 0; i < partons; i++) {
    ktm_momentum p = event->momentum[i] = momenta[i];
    if (!(p.e > 0) || !isfinite(p.e * p.e + p.px * p.px + p.py * p.py + p.pz * p.pz))
      return ktm_fail(error, KTM_BAD_INPUT,
                      "parton %d needs a finite momentum and a positive energy", i + 1);
    event->id[i] = (int8_t)ids[i];
    event->energy += p.e;
  }
  ktm_state state = {0};
  load_event(event, 0, &state);
  ktm_tree tree;
  cluster(&state, partons, &tree);
  store_tree(&tree, partons, 0, merging_scale, event->node);
  return KTM_OK;
}

static ktm_status refuse_point(size_t index, const ktm_error *cause, ktm_error *error) {
  return ktm_fail(error, KTM_BAD_INPUT, "point at index %zu: %s", index, cause->message);
}

ktm_status ktm_cluster(int partons, size_t count, const int32_t *ids, const ktm_momentum *momenta,
                       ktm_node *nodes, ktm_error *error) {
  KTM_TRY(check_call(partons, KTM_MAX_PARTONS, count, ids && momenta && (nodes || partons == 2),
                     error));
  for (size_t k = 0; k < count; k++, ids += partons, momenta += partons) {
    ktm_hard_event event;
    ktm_error cause;
    if (read_point(partons, ids, momenta, 0, &event, &cause) != KTM_OK)
      return refuse_point(k, &cause, error);
    for (int i = 0; i < partons - 2; i++)
      *nodes++ = event.node[i];
  }
  return KTM_OK;
}

static ktm_status build(const ktm_settings *settings, ktm_weigher *weigher, ktm_error *error) {
  ktm_settings *unshowered;
  KTM_TRY(ktm_settings_copy(settings, &unshowered, error));
  unshowered->shower.off = true;
  ktm_status status = ktm_settings_resolve(unshowered, KTM_COMMAND_RUN, &weigher->settings, error);
  ktm_settings_free(unshowered);
  if (status != KTM_OK) return status;
  weigher->ew = ktm_electroweak_of(&weigher->settings->process);
  KTM_TRY(ktm_weighting_alloc(weigher->settings, NULL, &weigher->weighting, error));
  if (!ktm_weighting_needs_warm_up(weigher->weighting)) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT,
                  "apacic and rescale are normalised to cross sections that only a run measures, "
                  "so they cannot weigh single points");
}

ktm_status ktm_weigher_alloc(const ktm_settings *settings, ktm_weigher **weigher,
                             ktm_error *error) {
  *weigher = calloc(1, sizeof **weigher);
  ktm_status status = *weigher ? build(settings, *weigher, error) : ktm_out_of_memory(error);
  if (status == KTM_OK) return KTM_OK;
  ktm_weigher_free(*weigher);
  *weigher = NULL;
  return status;
}

void ktm_weigher_free(ktm_weigher *weigher) {
  if (!weigher) return;
  ktm_weighting_free(weigher->weighting);
  ktm_settings_free(weigher->settings);
  free(weigher);
}

int ktm_weigher_count(const ktm_weigher *weigher) {
  return ktm_weighting_count(weigher->weighting);
}

const char *ktm_weigher_name(const ktm_weigher *weigher, int weight) {
  if (weight < 0 || weight >= ktm_weigher_count(weigher)) return NULL;
  return ktm_weighting_name(weigher->weighting, weight);
}

static ktm_status check_energy(const ktm_process_settings *process, double energy,
                               ktm_error *error) {
  const double tolerance = 1e-6, most = ktm_highest_energy(process),
               least = ktm_lowest_energy(process);
  if (energy > least * (1 - tolerance) && energy < most * (1 + tolerance)) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT,
                  "its energy is %.9g GeV, and the settings allow %.9g to %.9g: set energy, or isr "
                  "and min-energy for a range",
                  energy, least, most);
}

static ktm_status weigh(const ktm_weigher *weigher, int partons, const int32_t *ids,
                        const ktm_momentum *momenta, double *weights, ktm_error *error) {
  const double merging_scale = weigher->settings->sampling.merging_scale;
  ktm_hard_event event;
  KTM_TRY(read_point(partons, ids, momenta, merging_scale, &event, error));
  KTM_TRY(ktm_check_point_momenta(&weigher->ew, partons, ids, momenta, error));
  KTM_TRY(check_energy(&weigher->settings->process, event.energy, error));
  ktm_state state = {0};
  load_event(&event, 0, &state);
  if (is_resolved(&state, partons, square(merging_scale)))
    ktm_weighting_evaluate(weigher->weighting, &event, weights);
  else
    memset(weights, 0, (size_t)ktm_weigher_count(weigher) * sizeof *weights);
  return KTM_OK;
}

ktm_status ktm_weigher_evaluate(const ktm_weigher *weigher, int partons, size_t count,
                                const int32_t *ids, const ktm_momentum *momenta, double *weights,
                                ktm_error *error) {
  KTM_TRY(check_call(partons, weigher->settings->sampling.max_partons, count,
                     ids && momenta && weights, error));
  for (size_t k = 0; k < count; k++, ids += partons, momenta += partons) {
    ktm_error cause;
    if (weigh(weigher, partons, ids, momenta, weights + k * ktm_weigher_count(weigher), &cause) !=
        KTM_OK)
      return refuse_point(k, &cause, error);
  }
  return KTM_OK;
}
