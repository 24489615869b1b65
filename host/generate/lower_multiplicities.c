#include "host/generate/lower_multiplicities.h"

#include "host/analysis/jet_cuts.h"
#include "host/generate/trial_events.h"

#include <stdlib.h>

static const double rough_error = 0.01;
/* The trials of a multiplicity end with this many that pass, or when their error is this share of
 * the run's own cross section, or after this time. */
static const double enough_events = 2000, enough_error = 2e-3, most_seconds = 0.15;

typedef struct {
  double pb, wanted_error_pb, most_events;
} trial_plan;

static bool are_enough(const ktm_trials *trials, const void *context) {
  const trial_plan *plan = context;
  return trials->kept >= enough_events || trials->made >= plan->most_events ||
         (1 + sqrt(trials->kept)) * plan->pb <= plan->wanted_error_pb * trials->made;
}

static ktm_status try_cuts(const ktm_generator *all, int partons, double own_pb,
                           ktm_lower_multiplicities *lower, ktm_error *error) {
  ktm_generator one = *all;
  const double share = ktm_keep_multiplicity(&one.unweighting, one.model, partons);
  if (share == 0) return KTM_OK;
  ktm_generator_size_batches(&one);
  const trial_plan plan = {share * one.unweighting.unit_weight, enough_error * own_pb,
                           most_seconds / ktm_generator_seconds_per_event(&one)};
  ktm_trials trials;
  KTM_TRY(ktm_make_trials(&one, are_enough, &plan, &trials, error));
  lower->passing[partons] = trials.cross_section;
  lower->resolution[partons] = plan.pb / trials.made;
  return KTM_OK;
}

static ktm_status measure(const ktm_generator *own, ktm_generator *side,
                          ktm_lower_multiplicities *lower, ktm_error *error) {
  KTM_TRY(ktm_settings_copy(own->settings, &side->settings, error));
  KTM_TRY(ktm_settings_set(side->settings, "enhance", "", error));
  ktm_sampling_settings *sampling = &side->settings->sampling;
  const int most_partons = sampling->min_partons - 1;
  sampling->min_partons = own->process->born_partons;
  sampling->weighted = false;
  side->settings->hadrons.on = ktm_cuts_on_hadrons(own->settings);
  sampling->normalisation_error = rough_error;
  sampling->backend = KTM_BACKEND_CPU;
  KTM_TRY(ktm_generator_warm_up(side, most_partons, error));
  lower->observed = ktm_weighting_calibration(side->weighting, 0)->observed;
  for (int i = 0; i < ktm_weighting_count(side->weighting); i++) {
    const ktm_by_channel pb =
        ktm_calibrated_cross_sections(ktm_weighting_calibration(side->weighting, i));
    lower->by_weight[i] = ktm_sum_over_channels(&pb);
  }
  if (!ktm_jet_cuts_active(&side->settings->analysis)) return KTM_OK;
  for (int partons = sampling->min_partons; partons <= most_partons; partons++)
    KTM_TRY(
        try_cuts(side, partons, ktm_normalisation_of(&own->unweighting.tally).pb, lower, error));
  return KTM_OK;
}

ktm_status ktm_measure_lower_multiplicities(const ktm_generator *generator,
                                            ktm_lower_multiplicities *lower, ktm_error *error) {
  *lower = (ktm_lower_multiplicities){0};
  if (generator->settings->sampling.min_partons == generator->process->born_partons) return KTM_OK;
  ktm_generator *side = calloc(1, sizeof *side);
  if (!side) return ktm_out_of_memory(error);
  side->monitor = ktm_without_notes(&generator->monitor);
  ktm_error cause = {0};
  const ktm_status status = measure(generator, side, lower, &cause);
  ktm_generator_free(side);
  if (status == KTM_BAD_INPUT) lower->refusal = cause;
  if (status == KTM_OK || status == KTM_BAD_INPUT) return KTM_OK;
  return ktm_fail(error, status, "%s", cause.message);
}
