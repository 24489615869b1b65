#include "host/warmup/warm_up.h"

static ktm_status train(const ktm_integration_request *request, ktm_trained_channels *trained,
                        ktm_error *error) {
  ktm_channel_sampler *sampler;
  KTM_TRY(ktm_warm_up_sampler_alloc(request, &sampler, error));
  const ktm_status status = ktm_train_channels(request, sampler, trained, error);
  ktm_channel_sampler_free(sampler);
  return status;
}

static ktm_status integrate(const ktm_integration_request *request,
                            const ktm_trained_channels *trained, ktm_channel_integral *integrals,
                            ktm_error *error) {
  ktm_channel_sampler *sampler;
  KTM_TRY(ktm_warm_up_sampler_alloc(request, &sampler, error));
  const ktm_status status = ktm_integrate_trained(request, sampler, trained, integrals, error);
  ktm_channel_sampler_free(sampler);
  return status;
}

static ktm_status integrate_plain_model(const ktm_settings *settings,
                                        ktm_integration_request request,
                                        ktm_channel_integral *integrals, ktm_error *error) {
  KTM_TRY(ktm_model_alloc(settings, request.model->tables, KTM_HOLD_SHOWER_MASSES, &request.model,
                          error));
  request.model->parameters->scale_enhanced = false;
  const ktm_monitor silent = ktm_without_notes(request.monitor);
  request.backend = NULL;
  ktm_trained_channels trained;
  ktm_status status =
      ktm_backend_open(&settings->sampling, request.model, &silent, &request.backend, error);
  if (status == KTM_OK) status = train(&request, &trained, error);
  if (status == KTM_OK) status = integrate(&request, &trained, integrals, error);
  ktm_backend_free(request.backend);
  ktm_model_free(request.model);
  return status;
}

/* A scale enhancement or steering starves the soft states that hold most of the cross section, so
 * that is measured on a plain model. */
static ktm_status integrate_all_states(const ktm_settings *settings,
                                       ktm_integration_request request,
                                       const ktm_trained_channels *trained,
                                       ktm_channel_integral *integrals, ktm_error *error) {
  const bool is_steered = ktm_model_is_steered(request.model);
  if (!request.model->parameters->scale_enhanced && !is_steered)
    return integrate(&request, trained, integrals, error);
  ktm_channel_integral plain[KTM_MAX_CHANNELS];
  ktm_integration_request plain_request = request;
  /* Trial events normalise a steered run. Then only a scheme's factors need more than the checks
   * do. */
  plain_request.is_rough = is_steered && !ktm_weighting_needs_warm_up(request.observer);
  KTM_TRY(integrate_plain_model(settings, plain_request, plain, error));
  request.observer = NULL;
  request.stands_alone = false;
  KTM_TRY(integrate(&request, trained, integrals, error));
  for (int c = 0; c < request.model->channel_count; c++)
    integrals[c].tally = plain[c].tally;
  return KTM_OK;
}

/* Events of all channels weigh the same when candidates are in proportion to the thresholds. */
static void mix_channels(const ktm_model *model, const ktm_channel_integral *integrals,
                         const ktm_by_channel *factors, ktm_unweighting *unweighting) {
  double unit_error = 0;
  for (int c = 0; c < model->channel_count; c++) {
    const ktm_channel_integral *integral = &integrals[c];
    const double factor = factors->at[model->channel[c].partons][model->channel[c].pairs];
    const double rate = integral->thresholds.accept * integral->enhancement * factor;
    const double refinements = integral->thresholds.refine > 0 ? integral->survivors : 0;
    unweighting->channel[c] = (ktm_channel_unweighting){
        .thresholds = integral->thresholds,
        .candidates_per_event = rate,
        .share_of_events = rate * integral->events,
        .refinements_per_candidate = refinements,
        .amplitudes_per_candidate = integral->amplitudes,
        .seconds_per_candidate = ktm_candidate_cost(model, c) +
                                 refinements * ktm_refinement_cost(model, c) +
                                 integral->amplitudes * ktm_survivor_cost(model, c),
        .factor = factor,
        .enhancement = integral->enhancement};
    unweighting->unit_weight += rate * integral->events;
    unit_error = hypot(unit_error, rate * integral->events_error);
    unweighting->tally.channel[c] = integral->tally;
    unweighting->tally.channel[c].weight *= factor;
    unweighting->tally.channel[c].weight2 *= square(factor);
  }
  if (!(unweighting->unit_weight > 0)) return;
  unweighting->tally.errors.unit_weight = unit_error / unweighting->unit_weight;
  for (int c = 0; c < model->channel_count; c++) {
    unweighting->channel[c].candidates_per_event /= unweighting->unit_weight;
    unweighting->channel[c].share_of_events /= unweighting->unit_weight;
  }
}

ktm_status ktm_train_model(const ktm_settings *resolved, ktm_backend *backend, ktm_model *model,
                           const ktm_monitor *monitor, ktm_trained_channels *trained,
                           ktm_error *error) {
  const ktm_integration_request request = {
      .settings = &resolved->sampling, .backend = backend, .model = model, .monitor = monitor};
  return train(&request, trained, error);
}

ktm_status ktm_measure_model(const ktm_settings *resolved, ktm_backend *backend, ktm_model *model,
                             const ktm_trained_channels *trained, ktm_weighting *weighting,
                             const ktm_monitor *monitor, ktm_unweighting *unweighting,
                             ktm_error *error) {
  const ktm_sampling_settings *settings = &resolved->sampling;
  const ktm_calibration *driving = ktm_weighting_calibration(weighting, 0);
  const ktm_integration_request request = {.settings = settings,
                                           .backend = backend,
                                           .model = model,
                                           .observer = weighting,
                                           .stands_alone = model->parameters->scale_enhanced ||
                                                           driving->has_factors,
                                           .monitor = monitor};
  ktm_channel_integral integrals[KTM_MAX_CHANNELS];
  KTM_TRY(integrate_all_states(resolved, request, trained, integrals, error));
  KTM_TRY(ktm_weighting_settle(weighting, error));
  *unweighting = (ktm_unweighting){.tally.errors.stands_alone = request.stands_alone};
  mix_channels(model, integrals, &driving->factors, unweighting);
  if (unweighting->unit_weight > 0) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT,
                  "there are no events to make: no state of %d to %d partons with the chosen "
                  "flavours fits into %g GeV with every pair above y-ini = %g",
                  settings->min_partons, settings->max_partons, resolved->process.energy,
                  settings->y_ini);
}

double ktm_seconds_per_event(const ktm_unweighting *unweighting) {
  double seconds = 0;
  for (const ktm_channel_unweighting *c = unweighting->channel;
       c < unweighting->channel + KTM_MAX_CHANNELS; c++)
    seconds += c->candidates_per_event * c->seconds_per_candidate;
  return seconds;
}

double ktm_keep_multiplicity(ktm_unweighting *unweighting, const ktm_model *model, int partons) {
  double share = 0;
  for (int c = 0; c < model->channel_count; c++)
    if (model->channel[c].partons == partons) share += unweighting->channel[c].share_of_events;
  for (int c = 0; c < model->channel_count && share > 0; c++) {
    const double factor = model->channel[c].partons == partons ? 1 / share : 0;
    unweighting->channel[c].candidates_per_event *= factor;
    unweighting->channel[c].share_of_events *= factor;
  }
  return share;
}
