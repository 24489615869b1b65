#include "ktmerge/cross_sections.h"

#include "host/backend/choice.h"
#include "host/merging/weighting.h"
#include "host/qcd/coupling.h"
#include "host/warmup/job_tally.h"
#include "host/warmup/training.h"

#include <stdlib.h>

/* An error from fewer points than this is not to be trusted. */
static const double fewest_amplitudes = 500;
/* A longer wait for one row gets a note, in seconds of one core. */
static const double long_wait = 60;

typedef struct {
  const ktm_monitor *monitor;
  ktm_settings *settings;
  ktm_weight_tables *tables;
  ktm_model *model;
  ktm_backend *backend;
  ktm_channel_sampler *sampler;
  ktm_channel_tally tally; /* of the current channel */
} integration;

static ktm_status read_sums(void *context, const ktm_job *job, const ktm_job_result *result,
                            ktm_error *error) {
  integration *state = context;
  return ktm_tally_job(&state->tally, state->model->channel[job->channel].partons, job,
                       &result->sums, 1, error);
}

/* Near the edge of phase space few candidates pass the cut. True if it gave the note. */
static bool note_long_wait(const integration *state, int channel, double survival, double growth) {
  const double seconds = growth * (double)state->tally.candidates *
                         ktm_integration_cost(state->model, channel, survival);
  if (seconds < long_wait) return false;
  ktm_note(state->monitor,
           "the row of %d partons and %d quark pairs takes roughly %.0f minutes of one core; three "
           "times the rel-error would take a tenth",
           state->model->channel[channel].partons, state->model->channel[channel].pairs,
           seconds / 60);
  return true;
}

static ktm_sampling_request request_for(integration *state, int channel,
                                        const ktm_channel_profile *profile) {
  return (ktm_sampling_request){.channel = channel,
                                .screen_threshold = profile->threshold,
                                .survival = profile->survival,
                                .read = read_sums,
                                .context = state};
}

static ktm_status open_sampler(integration *state, ktm_error *error) {
  const ktm_sampling_settings *sampling = &state->settings->sampling;
  return ktm_channel_sampler_alloc(state->backend, state->model, sampling->seed, sampling->threads,
                                   state->monitor, &state->sampler, error);
}

/* The channel that will take longest stands for all. */
static ktm_status choose_backend(integration *state, const ktm_channel_profile *profiles,
                                 ktm_error *error) {
  const ktm_sampling_settings *sampling = &state->settings->sampling;
  ktm_backend_chooser chooser = {sampling, state->model, 0, state->monitor, &state->backend};
  double total = 0, longest = 0;
  int dearest = 0;
  for (int c = 0; c < state->model->channel_count; c++) {
    if (profiles[c].mean == 0) continue;
    chooser.open_channels |= 1U << c;
    const double seconds = profiles[c].variance / square(sampling->rel_error) *
                           ktm_integration_cost(state->model, c, profiles[c].survival);
    total += seconds;
    if (seconds >= longest) longest = seconds, dearest = c;
  }
  KTM_TRY(ktm_confirm_backend(&chooser, error));
  if (!chooser.open_channels) return KTM_OK;
  ktm_sampling_request request = request_for(state, dearest, &profiles[dearest]);
  const ktm_workload work =
      ktm_integration_workload(state->model, &request, total, sampling->threads);
  return ktm_choose_backend(&chooser, &work, error);
}

static ktm_status integrate_channel(integration *state, int channel,
                                    const ktm_channel_profile *profile, ktm_cross_section_row *row,
                                    ktm_error *error) {
  *row = (ktm_cross_section_row){.partons = state->model->channel[channel].partons,
                                 .quark_pairs = state->model->channel[channel].pairs};
  if (profile->mean == 0) return KTM_OK;
  const double target = state->settings->sampling.rel_error;
  state->tally = (ktm_channel_tally){0};
  ktm_sampling_request request = request_for(state, channel, profile);
  double more = fewest_amplitudes / ktm_amplitude_share(state->model, channel, profile->survival);
  for (bool has_told = false;;) {
    request.candidates = (uint64_t)more + 64;
    KTM_TRY(ktm_channel_sampler_run(state->sampler, &request, error));
    row->cross_section = ktm_channel_cross_section(&state->tally);
    const double wanted = target * row->cross_section.pb, drawn = (double)state->tally.candidates;
    if (row->cross_section.error_pb <= wanted) break;
    const double growth = 1.05 * square(row->cross_section.error_pb / wanted) - 1;
    has_told = has_told || note_long_wait(state, channel, profile->survival, growth);
    /* One early outlier must not set the size of the whole run. */
    more = drawn * fmin(growth, 8);
  }
  row->candidates = state->tally.candidates;
  row->amplitude_calls = state->tally.amplitude_calls;
  return KTM_OK;
}

/* Channels that differ only in their initial state share a row. */
static void add_to_row(const ktm_cross_section_row *part, ktm_cross_sections *result) {
  ktm_cross_section_row *row = result->rows, *const end = row + result->count;
  while (row < end && (row->partons != part->partons || row->quark_pairs != part->quark_pairs))
    row++;
  if (row == end) {
    KTM_ASSERT(result->count < KTM_MAX_CROSS_SECTIONS);
    result->rows[result->count++] = *part;
    return;
  }
  ktm_add_cross_section(&row->cross_section, part->cross_section);
  row->candidates += part->candidates;
  row->amplitude_calls += part->amplitude_calls;
}

static ktm_status choose_coupling(const ktm_settings *settings, double *alpha_s, ktm_error *error) {
  *alpha_s = settings->sampling.fixed_alpha_s;
  if (*alpha_s > 0) return KTM_OK;
  const ktm_coupling coupling = ktm_coupling_of(&settings->process);
  *alpha_s = ktm_alpha_s(&coupling, settings->sampling.merging_scale);
  if (*alpha_s > 0 && isfinite(*alpha_s)) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT,
                  "the merging scale, %g GeV, is too low for the running coupling: raise y-ini, or "
                  "give fixed-alpha-s",
                  settings->sampling.merging_scale);
}

static void warn_of_empty_rows(const ktm_cross_sections *result, const ktm_monitor *monitor) {
  for (const ktm_cross_section_row *row = result->rows; row < result->rows + result->count; row++) {
    if (row->cross_section.pb > 0) continue;
    ktm_warn(monitor,
             "rows that are 0, the first of them with %d partons, had no candidate that passes the "
             "cut. Their phase space is closed, or too small to be found: lower y-ini to see them",
             row->partons);
    return;
  }
}

static ktm_status integrate(integration *state, ktm_cross_sections *result, ktm_error *error) {
  const ktm_monitor *monitor = state->monitor;
  const ktm_sampling_settings *sampling = &state->settings->sampling;
  KTM_TRY(choose_coupling(state->settings, &result->alpha_s, error));
  KTM_TRY(ktm_fixed_coupling_tables(result->alpha_s,
                                    ktm_process_of(&state->settings->process)->born_partons,
                                    &state->tables, error));
  KTM_TRY(ktm_model_alloc(state->settings, state->tables, KTM_HOLD_AMPLITUDE_MASSES, &state->model,
                          error));
  KTM_TRY(ktm_backend_open(sampling, state->model, monitor, &state->backend, error));
  KTM_TRY(open_sampler(state, error));
  ktm_channel_profile profiles[KTM_MAX_CHANNELS];
  KTM_TRY(ktm_train(state->sampler, state->model, NULL, profiles, error));
  ktm_channel_sampler_free(state->sampler);
  state->sampler = NULL;
  KTM_TRY(choose_backend(state, profiles, error));
  result->backend = state->backend->name;
  KTM_TRY(open_sampler(state, error));
  for (int c = 0; c < state->model->channel_count; c++) {
    ktm_cross_section_row part;
    KTM_TRY(integrate_channel(state, c, &profiles[c], &part, error));
    add_to_row(&part, result);
  }
  warn_of_empty_rows(result, monitor);
  return KTM_OK;
}

ktm_status ktm_integrate(const ktm_settings *settings, const ktm_monitor *monitor,
                         ktm_cross_sections *result, ktm_error *error) {
  *result = (ktm_cross_sections){0};
  integration state = {.monitor = monitor};
  KTM_TRY(ktm_settings_resolve(settings, KTM_COMMAND_XSEC, &state.settings, error));
  ktm_status status = integrate(&state, result, error);
  ktm_channel_sampler_free(state.sampler);
  ktm_backend_free(state.backend);
  ktm_model_free(state.model);
  free(state.tables);
  ktm_settings_free(state.settings);
  return status;
}
