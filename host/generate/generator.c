#include "host/generate/generator.h"

#include "host/analysis/jet_cuts.h"
#include "host/base/clock.h"
#include "host/base/error.h"
#include "host/generate/backend_choice.h"
#include "host/generate/setting_checks.h"
#include "host/generate/steering.h"
#include "host/generate/stored_warm_up.h"
#include "host/generate/trial_events.h"
#include "host/qcd/coupling.h"
#include "host/warmup/factor_errors.h"

#include <stdlib.h>

enum { SMALLEST_BATCH = 16, LARGEST_BATCH = 4096 };
/* A batch of few events wastes lanes and draws much surplus, so it may take longer. */
enum { FEW_EVENTS = 512 };
static const double few_events_seconds = 0.5;
static const double batch_seconds = 0.1, host_seconds_per_event = 2e-6;
static const double long_warm_up_seconds = 4;

/* Shards on different processors then state the same number. */
static double to_seven_digits(double x) {
  if (!(x > 0)) return 0;
  const double exponent = 6 - floor(log10(x)), scale = pow(10, fabs(exponent));
  return exponent >= 0 ? round(x * scale) / scale : round(x / scale) * scale;
}

double ktm_generator_seconds_per_event(const ktm_generator *generator) {
  return (ktm_seconds_per_event(&generator->unweighting) + generator->learnt.host_seconds) /
         generator->selected_share;
}

void ktm_generator_size_batches(ktm_generator *generator) {
  const double seconds = ktm_generator_seconds_per_event(generator);
  size_t events = LARGEST_BATCH;
  while (events > SMALLEST_BATCH &&
         (double)events * seconds > (events > FEW_EVENTS ? batch_seconds : few_events_seconds))
    events /= 2;
  generator->batch_events = events;
}

void ktm_generator_adopt_batches(ktm_generator *generator, uint64_t events) {
  if (events >= SMALLEST_BATCH && events <= LARGEST_BATCH) generator->batch_events = events;
}

static ktm_status describe_sample(ktm_generator *generator, ktm_error *error) {
  const ktm_settings *settings = generator->settings;
  ktm_settings_write_card(settings, &generator->card);
  if (generator->card.failed) return ktm_out_of_memory(error);
  const bool weighted = settings->sampling.weighted || settings->sampling.enhance[0] ||
                        ktm_weighting_acts_on_host(generator->weighting);
  ktm_add_factor_errors(generator->weighting, generator->model, weighted,
                        &generator->unweighting.tally);
  const ktm_cross_section normalisation = ktm_normalisation_of(&generator->unweighting.tally);
  const double unit = generator->unweighting.unit_weight * generator->selected_share;
  ktm_sample_info *info = &generator->info;
  *info = (ktm_sample_info){
      .version = KTM_VERSION,
      .card = generator->card.data,
      .backend = generator->backend->name,
      .beam_energy = ktm_collision_of(&settings->process).beams.energy[0],
      .alpha = 1 / settings->process.inverse_alpha,
      .normalisation = {to_seven_digits(normalisation.pb), to_seven_digits(normalisation.error_pb)},
      .unit_weight = to_seven_digits(unit),
      .weighted = weighted,
      .weight_count = ktm_weighting_count(generator->weighting)};
  for (int i = 0; i < info->weight_count; i++)
    info->weight_names[i] = ktm_weighting_name(generator->weighting, i);
  return KTM_OK;
}

static ktm_settings sampled_settings(const ktm_generator *generator) {
  ktm_settings sampled = *generator->settings;
  sampled.sampling.max_partons = generator->most_partons;
  return sampled;
}

static ktm_status build(ktm_generator *generator, int most_partons, ktm_error *error) {
  const ktm_settings *settings = generator->settings;
  const ktm_monitor *monitor = &generator->monitor;
  generator->most_partons = most_partons;
  const ktm_settings sampled = sampled_settings(generator);
  generator->process = ktm_process_of(&settings->process);
  if (settings->hadrons.on) KTM_TRY(ktm_hadron_model_alloc(settings, &generator->hadrons, error));
  generator->region = ktm_interaction_region_of(&settings->hadrons);
  KTM_TRY(ktm_weighting_alloc(settings, monitor, &generator->weighting, error));
  KTM_TRY(ktm_shower_alloc(settings, ktm_weighting_shower_rules(generator->weighting),
                           &generator->shower, error));
  KTM_TRY(ktm_model_alloc(&sampled, ktm_weighting_tables(generator->weighting),
                          KTM_HOLD_SHOWER_MASSES, &generator->model, error));
  const ktm_coupling coupling = ktm_coupling_of(&settings->process);
  generator->alpha_s = ktm_alpha_s(&coupling, settings->sampling.merging_scale);
  generator->selects =
      ktm_jet_cuts_active(&settings->analysis) || ktm_weighting_acts_on_host(generator->weighting);
  return ktm_backend_open(&settings->sampling, generator->model, monitor, &generator->backend,
                          error);
}

static ktm_status train(ktm_generator *generator, ktm_error *error) {
  const ktm_settings sampled = sampled_settings(generator);
  /* Other hadrons do not count: they would change the size of the batches, and so the partons. */
  generator->learnt.host_seconds =
      ktm_cuts_on_hadrons(&sampled) ? KTM_HADRON_CUT_SECONDS : host_seconds_per_event;
  return ktm_train_model(&sampled, generator->backend, generator->model, &generator->monitor,
                         &generator->learnt.channels, error);
}

static ktm_status integrate(ktm_generator *generator, ktm_error *error) {
  const ktm_settings sampled = sampled_settings(generator);
  KTM_TRY(ktm_measure_model(&sampled, generator->backend, generator->model,
                            &generator->learnt.channels, generator->weighting, &generator->monitor,
                            &generator->unweighting, error));
  generator->selected_share = 1;
  ktm_generator_size_batches(generator);
  return KTM_OK;
}

ktm_status ktm_generator_warm_up(ktm_generator *generator, int most_partons, ktm_error *error) {
  KTM_TRY(build(generator, most_partons, error));
  KTM_TRY(train(generator, error));
  return integrate(generator, error);
}

/* The part of the warm-up that does not depend on the seed. It sets `learnt` and the model's
 * channels. */
static ktm_status learn(ktm_generator *generator, ktm_error *error) {
  KTM_TRY(train(generator, error));
  return ktm_jet_cuts_active(&generator->settings->analysis) ? ktm_learn_steering(generator, error)
                                                             : KTM_OK;
}

/* The other part. It sets the unweighting, the selected share and the size of the batches, and
 * settles the weighting. */
static ktm_status measure(ktm_generator *generator, ktm_error *error) {
  KTM_TRY(integrate(generator, error));
  if (!generator->selects) return KTM_OK;
  KTM_TRY(ktm_measure_selection(generator, &generator->unweighting.tally,
                                &generator->selected_share, error));
  ktm_generator_size_batches(generator);
  return KTM_OK;
}

/* The lower multiplicities serve only for warnings, and can take a second. */
static ktm_status warm_up_afresh(ktm_generator *generator, ktm_lower_multiplicities *lower,
                                 ktm_error *error) {
  const double start = ktm_seconds();
  KTM_TRY(learn(generator, error));
  KTM_TRY(measure(generator, error));
  if (generator->monitor.note) KTM_TRY(ktm_measure_lower_multiplicities(generator, lower, error));
  const double seconds = ktm_seconds() - start;
  if (seconds > long_warm_up_seconds)
    ktm_note(&generator->monitor,
             "the warm-up took %.0f s. With --warm-up FILE, shards and later runs reuse it",
             seconds);
  return KTM_OK;
}

static ktm_status set_up(ktm_generator *generator, ktm_error *error) {
  const ktm_settings *settings = generator->settings;
  if (settings->hadrons.on) KTM_TRY(ktm_check_hadron_thresholds(settings, error));
  KTM_TRY(build(generator, settings->sampling.max_partons, error));
  ktm_lower_multiplicities lower;
  KTM_TRY(*settings->sampling.warm_up
              ? ktm_warm_up_with_file(generator, learn, measure, &lower, error)
              : warm_up_afresh(generator, &lower, error));
  KTM_TRY(ktm_generator_confirm_backend(generator, error));
  KTM_TRY(describe_sample(generator, error));
  if (generator->monitor.note) ktm_check_settings(generator, &lower);
  return KTM_OK;
}

ktm_status ktm_generator_alloc_for(const ktm_settings *settings, ktm_command command,
                                   const ktm_monitor *monitor, ktm_generator **made,
                                   ktm_error *error) {
  ktm_generator *generator = calloc(1, sizeof *generator);
  if (!generator) return ktm_out_of_memory(error);
  if (monitor) generator->monitor = *monitor;
  ktm_status status = ktm_settings_resolve(settings, command, &generator->settings, error);
  if (status == KTM_OK) status = set_up(generator, error);
  if (status != KTM_OK) {
    ktm_generator_free(generator);
    return status;
  }
  *made = generator;
  return KTM_OK;
}

ktm_status ktm_generator_alloc(const ktm_settings *settings, const ktm_monitor *monitor,
                               ktm_generator **generator, ktm_error *error) {
  ktm_generator *made;
  KTM_TRY(ktm_generator_alloc_for(settings, KTM_COMMAND_RUN, monitor, &made, error));
  const double events =
      ktm_settings_given(settings, "events") ? (double)settings->run.events : INFINITY;
  const ktm_status status = ktm_generator_choose_backend(made, events, 1, 1, error);
  if (status != KTM_OK) {
    ktm_generator_free(made);
    return status;
  }
  *generator = made;
  return KTM_OK;
}

void ktm_generator_free(ktm_generator *generator) {
  if (!generator) return;
  ktm_worker_free(generator->pulled.worker);
  ktm_hadron_group_free(&generator->pulled.group);
  ktm_views_free(&generator->pulled.hadrons);
  ktm_hadron_model_free(generator->hadrons);
  ktm_backend_free(generator->backend);
  ktm_model_free(generator->model);
  ktm_shower_free(generator->shower);
  ktm_weighting_free(generator->weighting);
  ktm_settings_free(generator->settings);
  ktm_buffer_free(&generator->card);
  free(generator);
}

const ktm_sample_info *ktm_generator_info(const ktm_generator *generator) {
  return &generator->info;
}

size_t ktm_generator_batch_events(const ktm_generator *generator) {
  return generator->batch_events;
}

const ktm_tally *ktm_generator_warm_up_tally(const ktm_generator *generator) {
  return &generator->unweighting.tally;
}

const ktm_settings *ktm_generator_settings(const ktm_generator *generator) {
  return generator->settings;
}
