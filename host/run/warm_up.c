#include "host/run/warm_up.h"

#include "host/run/job_tally.h"
#include "host/run/training.h"
#include "host/settings/enhancement.h"

#include <stdlib.h>

enum { MOST_THREADS = 8, MOST_POINTS = 40000 };
static const double default_error = 1e-3, default_seconds = 0.5;
/* Survivors that should lie beyond a multiplicity's maximum; and survivors of one channel. */
static const double tail_points = 3, wanted_points = 400, fewest_points = 32;

typedef struct {
  const ktm_sampling_settings *settings;
  ktm_survey *survey;
  ktm_model *model;
  ktm_weighting *weighting;
  ktm_channel_profile profile[KTM_MAX_CHANNELS];
  double importance[KTM_MAX_CHANNELS];
  ktm_recipe *recipe;
  /* Of the channel that is being integrated. */
  uint64_t candidates, point_candidates;
  ktm_buffer points;
} warm_up;

static double integration_cost(const warm_up *state, int c) {
  return ktm_candidate_cost(state->model, c) +
         state->profile[c].survival * ktm_survivor_cost(state->model, c);
}

/* The spread of one candidate's weight, in pb. The amplitude adds to that of the estimate. */
static double spread(const warm_up *state, int c) {
  const ktm_channel_profile *profile = &state->profile[c];
  const double steps = state->model->channel[c].partons - 2;
  return profile->mean * sqrt((1 + profile->variance) * (1 + 0.03 * steps * steps) - 1);
}

typedef struct {
  double events, time;
} run_share;

/* What channel c, or else all channels with its number of partons, take of the run. */
static run_share share_of_run(const warm_up *state, int c, bool whole_multiplicity) {
  run_share own = {0}, total = {0};
  for (int other = 0; other < state->model->channel_count; other++) {
    const double events = state->importance[other] * state->profile[other].mean;
    const double time = state->importance[other] * state->profile[other].threshold *
                        ktm_candidate_cost(state->model, other) *
                        (state->model->channel[other].partons - 1.9);
    total = (run_share){total.events + events, total.time + time};
    if (other == c || (whole_multiplicity &&
                       state->model->channel[other].partons == state->model->channel[c].partons))
      own = (run_share){own.events + events, own.time + time};
  }
  return (run_share){own.events / total.events, own.time / total.time};
}

/* The run promises under 1e-3 of its cross section in overweight events, and aims lower to allow
 * for noise. The allowance goes where it saves most time, so rare multiplicities may have up to 1%
 * of their own. */
static double allowed_overweight(const warm_up *state, int c) {
  const run_share share = share_of_run(state, c, true);
  return fmin(fmax(4e-4 * share.time / share.events, 3e-4), 1e-2);
}

/* Enough candidates to see the tail of the weights, as far as the channel is worth the time. */
static double candidates_for_tail(const warm_up *state, int c) {
  const double share = share_of_run(state, c, false).events, survival = state->profile[c].survival;
  const double part = share / share_of_run(state, c, true).events;
  const double wanted = fmax(wanted_points, tail_points * part / allowed_overweight(state, c));
  const double seconds = fmax(0.008 + 1.5 * share + 0.3 * sqrt(share),
                              fewest_points * ktm_survivor_cost(state->model, c));
  return fmin(wanted / survival, seconds / integration_cost(state, c));
}

/* The cheapest way to the wanted error gives each channel spread / sqrt(cost) candidates. */
static double candidates_for_error(const warm_up *state, int c) {
  double total = 0, effort = 0;
  for (int other = 0; other < state->model->channel_count; other++) {
    total += state->profile[other].mean;
    effort += spread(state, other) * sqrt(integration_cost(state, other));
  }
  if (effort == 0) return 0;
  const double wanted = state->settings->normalisation_error;
  double scale = effort / square((wanted > 0 ? wanted : default_error) * total);
  if (wanted == 0) scale = fmin(scale, default_seconds / effort);
  return scale * spread(state, c) / sqrt(integration_cost(state, c));
}

static ktm_status read_events(void *context, const ktm_job *job, const ktm_job_result *result,
                              ktm_error *error) {
  warm_up *state = context;
  KTM_TRY(ktm_tally_job(&state->recipe->tally.channel[job->channel],
                        state->model->channel[job->channel].partons, job, &result->sums, 1, error));
  const bool keeps_points = state->points.size < MOST_POINTS * sizeof(ktm_sample_point);
  state->point_candidates += keeps_points ? job->candidates : 0;
  for (uint32_t i = 0; i < result->sums.accepted; i++) {
    ktm_hard_event event = result->events[i];
    const double screened = fmax(event.estimate, job->screen_threshold.value);
    const ktm_sample_point point = {event.estimate, event.weight * event.enhancement / screened,
                                    screened / event.estimate, event.weight};
    if (keeps_points) ktm_buffer_append(&state->points, &point, sizeof point);
    event.weight /= (double)state->candidates;
    ktm_weighting_observe(state->weighting, &event, 1);
  }
  return state->points.failed ? ktm_out_of_memory(error) : KTM_OK;
}

static ktm_status integrate_channel(warm_up *state, int c, ktm_error *error) {
  const ktm_channel_profile *profile = &state->profile[c];
  state->recipe->tally.channel[c].partons = (uint64_t)state->model->channel[c].partons;
  if (profile->mean == 0) return KTM_OK;
  const double candidates = fmax(candidates_for_tail(state, c), candidates_for_error(state, c));
  state->candidates = 64 * (uint64_t)(candidates / 64 + 1.001);
  state->points.size = state->point_candidates = 0;
  const ktm_survey_request request = {.channel = c,
                                      .candidates = state->candidates,
                                      .screen_threshold = profile->threshold,
                                      .survival = profile->survival,
                                      .read = read_events,
                                      .context = state};
  KTM_TRY(ktm_survey_run(state->survey, &request, error));
  const ktm_weighted_sample sample = {.points = (const ktm_sample_point *)state->points.data,
                                      .count = state->points.size / sizeof(ktm_sample_point),
                                      .screen_threshold = profile->threshold,
                                      .overweight_share = allowed_overweight(state, c),
                                      .cost_ratio = (double)state->point_candidates *
                                                    ktm_candidate_cost(state->model, c) /
                                                    ktm_survivor_cost(state->model, c)};
  if (sample.count == 0) {
    /* Too rare to be seen here. The run still gives the channel its candidates. */
    state->recipe->channel[c].thresholds =
        (ktm_thresholds){.screen = profile->threshold, .accept = 4 * profile->threshold};
    return KTM_OK;
  }
  return ktm_choose_thresholds(&sample, !state->settings->weighted,
                               &state->recipe->channel[c].thresholds, error);
}

/* Events of all channels weigh the same when candidates are in proportion to the thresholds. */
static ktm_status mix_channels(warm_up *state, ktm_error *error) {
  ktm_recipe *recipe = state->recipe;
  const ktm_model *model = state->model;
  for (int c = 0; c < model->channel_count; c++) {
    ktm_channel_recipe *channel = &recipe->channel[c];
    ktm_channel_tally *tally = &recipe->tally.channel[c];
    const double pb = ktm_channel_cross_section(tally).pb;
    channel->enhancement = state->importance[c];
    channel->factor =
        ktm_weighting_factor(state->weighting, model->channel[c].partons, model->channel[c].pairs);
    const double rate = channel->thresholds.accept * channel->enhancement * channel->factor;
    channel->candidates_per_event = rate;
    channel->share_of_events = rate * pb * channel->thresholds.events_per_pb;
    recipe->unit_weight += channel->share_of_events;
    recipe->seconds_per_event +=
        rate * (ktm_candidate_cost(model, c) +
                pb * channel->thresholds.survivors_per_pb * ktm_survivor_cost(model, c));
    tally->weight *= channel->factor;
    tally->weight2 *= square(channel->factor);
  }
  if (!(recipe->unit_weight > 0))
    return ktm_fail(error, KTM_BAD_INPUT,
                    "there are no events to make: no state of %d to %d partons with the chosen "
                    "flavours fits into %g GeV with every pair above y-ini = %g",
                    state->settings->min_partons, state->settings->max_partons,
                    model->process.energy.value, state->settings->y_ini);
  for (int c = 0; c < model->channel_count; c++) {
    recipe->channel[c].candidates_per_event /= recipe->unit_weight;
    recipe->channel[c].share_of_events /= recipe->unit_weight;
  }
  recipe->seconds_per_event /= recipe->unit_weight;
  return KTM_OK;
}

static ktm_status run_stages(warm_up *state, ktm_error *error) {
  ktm_enhancement enhancement;
  KTM_TRY(ktm_parse_enhancement(state->settings->enhance, &enhancement, error));
  for (int c = 0; c < state->model->channel_count; c++)
    state->importance[c] = enhancement.by_partons[state->model->channel[c].partons];
  KTM_TRY(ktm_train(state->survey, state->model, state->importance, state->profile, error));
  for (int c = 0; c < state->model->channel_count; c++)
    KTM_TRY(integrate_channel(state, c, error));
  KTM_TRY(ktm_weighting_settle(state->weighting, error));
  return mix_channels(state, error);
}

ktm_status ktm_warm_up(const ktm_settings *resolved, ktm_backend *backend, ktm_model *model,
                       ktm_weighting *weighting, const ktm_monitor *monitor, ktm_recipe *recipe,
                       ktm_error *error) {
  *recipe = (ktm_recipe){0};
  const ktm_sampling_settings *settings = &resolved->sampling;
  warm_up state = {.settings = settings, .model = model, .weighting = weighting, .recipe = recipe};
  const int threads = settings->threads < MOST_THREADS ? settings->threads : MOST_THREADS;
  KTM_TRY(ktm_survey_alloc(backend, model, settings->seed, threads, monitor, &state.survey, error));
  ktm_status status = run_stages(&state, error);
  ktm_buffer_free(&state.points);
  ktm_survey_free(state.survey);
  return status;
}
