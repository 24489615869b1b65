/* Weights on the caller's own momenta. */
#include "host/merging/weighting.h"

#include <stdlib.h>
#include <string.h>

struct ktm_weigher {
  ktm_settings *settings;
  ktm_weighting *weighting;
  const ktm_point_methods *points;
  ktm_process_parameters *parameters;
};

static ktm_status build(const ktm_settings *settings, ktm_weigher *weigher, ktm_error *error) {
  ktm_settings *unshowered;
  KTM_TRY(ktm_settings_copy(settings, &unshowered, error));
  unshowered->shower.off = true;
  ktm_status status = ktm_settings_resolve(unshowered, KTM_COMMAND_RUN, &weigher->settings, error);
  ktm_settings_free(unshowered);
  if (status != KTM_OK) return status;
  KTM_TRY(ktm_point_methods_of(&weigher->settings->process, &weigher->points, error));
  KTM_TRY(ktm_process_parameters_alloc(weigher->settings, KTM_HOLD_AMPLITUDE_MASSES,
                                       &weigher->parameters, error));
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
  free(weigher->parameters);
  free(weigher);
}

int ktm_weigher_count(const ktm_weigher *weigher) {
  return ktm_weighting_count(weigher->weighting);
}

const char *ktm_weigher_name(const ktm_weigher *weigher, int weight) {
  if (weight < 0 || weight >= ktm_weigher_count(weigher)) return NULL;
  return ktm_weighting_name(weigher->weighting, weight);
}

static ktm_status weigh(const ktm_weigher *weigher, int partons, const int32_t *ids,
                        const ktm_momentum *momenta, double *weights, ktm_error *error) {
  ktm_hard_event event;
  bool passes_cut;
  KTM_TRY(weigher->points->cluster(weigher->settings, weigher->parameters, partons, ids, momenta,
                                   &event, &passes_cut, error));
  if (passes_cut)
    ktm_weighting_evaluate(weigher->weighting, &event, weights);
  else
    memset(weights, 0, (size_t)ktm_weigher_count(weigher) * sizeof *weights);
  return KTM_OK;
}

ktm_status ktm_weigher_evaluate(const ktm_weigher *weigher, int partons, size_t count,
                                const int32_t *ids, const ktm_momentum *momenta, double *weights,
                                ktm_error *error) {
  const ktm_settings *settings = weigher->settings;
  KTM_TRY(ktm_check_point_partons(partons, ktm_process_of(&settings->process)->born_partons,
                                  settings->sampling.max_partons, error));
  if (count > 0 && !(ids && momenta && weights))
    return ktm_fail(error, KTM_BAD_INPUT, "an array is NULL");
  for (size_t k = 0; k < count; k++, ids += partons, momenta += partons) {
    ktm_error cause;
    if (weigh(weigher, partons, ids, momenta, weights + k * ktm_weigher_count(weigher), &cause) !=
        KTM_OK)
      return ktm_refuse_point(k, cause.message, error);
  }
  return KTM_OK;
}
