#include "host/warmup/integration.h"

#include "host/settings/enhancement.h"
#include "host/warmup/candidate_budget.h"
#include "host/warmup/job_tally.h"
#include "host/warmup/tail_survey.h"

enum { MOST_THREADS = 8 };
/* A steered run needs the rest of its allowance for the roulette. */
static const double overweight_after_splitting = 3e-5;

/* One channel. Its first points are kept, and choose the thresholds. All of them then count the
 * events that those thresholds give: that rate is the unit of the event weights. */
typedef struct {
  const ktm_integration_request *request;
  const ktm_candidate_budget *budget;
  int channel;
  uint64_t candidates;
  double mean_excess;
  ktm_channel_integral *integral;
  ktm_buffer points, surveyed; /* ktm_sample_point */
  uint64_t surveyed_candidates;
  bool has_thresholds;
  ktm_thresholds drawn;
  double survivors, amplitudes;
  ktm_channel_tally events;
} channel_sums;

static void count_point(channel_sums *sums, const ktm_sample_point *point) {
  const ktm_point_yield yield =
      ktm_yield_of(point, sums->integral->thresholds, !sums->request->settings->weighted);
  sums->survivors += yield.survivors;
  sums->amplitudes += yield.amplitudes;
  sums->events.weight += yield.events;
  sums->events.weight2 += square(yield.events);
}

/* The surveyed points borrow the ratios of the exact ones, which hardly depend on the rest. */
static ktm_weighted_sample surveyed_sample(channel_sums *sums, ktm_weighted_sample exact) {
  ktm_sample_point *points = (ktm_sample_point *)sums->surveyed.data;
  ktm_weighted_sample sample = exact;
  sample.points = points;
  sample.count = sums->surveyed.size / sizeof *points;
  sample.overweight_share = ktm_surveyed_overweight(sums->budget, sums->channel);
  sample.screen_cost *=
      (double)sums->surveyed_candidates / (double)sums->integral->tally.candidates;
  for (size_t i = 0; i < sample.count; i++)
    points[i].ratio = exact.points[i % exact.count].ratio;
  return sample;
}

static ktm_status choose_thresholds(channel_sums *sums, ktm_error *error) {
  const ktm_model *model = sums->request->model;
  const int c = sums->channel;
  ktm_weighted_sample sample = {
      .points = (const ktm_sample_point *)sums->points.data,
      .count = sums->points.size / sizeof(ktm_sample_point),
      .drawn = sums->drawn,
      .overweight_share = sums->mean_excess > 0 ? overweight_after_splitting
                                                : ktm_allowed_overweight(sums->budget, c),
      .mean_excess = sums->mean_excess,
      .screen_cost = (double)sums->integral->tally.candidates * ktm_candidate_cost(model, c),
      .refinement_cost = ktm_refinement_cost(model, c),
      .amplitude_cost = ktm_survivor_cost(model, c)};
  sums->has_thresholds = true;
  if (sample.count == 0) {
    /* Too rare to be seen here. The run still gives the channel its candidates. */
    sums->integral->thresholds =
        (ktm_thresholds){.screen = sample.drawn.screen, .accept = 4 * sample.drawn.screen};
    return KTM_OK;
  }
  if (sample.drawn.refine > 0) KTM_TRY(ktm_largest_ratio(&sample, &sample.largest_ratio, error));
  const ktm_weighted_sample larger = sums->surveyed.size ? surveyed_sample(sums, sample) : sample;
  KTM_TRY(ktm_choose_thresholds(&larger, !sums->request->settings->weighted,
                                &sums->integral->thresholds, error));
  for (size_t i = 0; i < sample.count; i++)
    count_point(sums, &sample.points[i]);
  return KTM_OK;
}

static ktm_sample_point point_of(const ktm_hard_event *event, ktm_thresholds drawn) {
  /* A screen in single precision lets some candidates through whose estimate is zero. */
  const double estimate = fmax(event->estimate, 1e-30 * drawn.screen);
  const double refined = fmax(fmax(estimate, drawn.screen) * event->correction, drawn.refine);
  return (ktm_sample_point){.estimate = estimate,
                            .correction = event->correction,
                            .ratio = event->weight * event->enhancement / refined,
                            .count = refined / (estimate * event->correction)};
}

/* Choosing thresholds from a point should cost less than making it. */
static size_t most_points(const channel_sums *sums) {
  return ktm_survivor_cost(sums->request->model, sums->channel) < 5e-7 ? 40000 : 200000;
}

static ktm_status read_events(void *context, const ktm_job *job, const ktm_job_result *result,
                              ktm_error *error) {
  channel_sums *sums = context;
  KTM_TRY(ktm_tally_job(&sums->integral->tally, sums->request->model->channel[job->channel].partons,
                        job, &result->sums, 1, error));
  for (uint32_t i = 0; i < result->sums.accepted; i++) {
    ktm_hard_event event = result->events[i];
    const ktm_sample_point point = point_of(&event, sums->drawn);
    if (sums->has_thresholds)
      count_point(sums, &point);
    else
      ktm_buffer_append(&sums->points, &point, sizeof point);
    event.weight /= (double)sums->candidates;
    if (sums->request->observer) ktm_weighting_observe(sums->request->observer, &event, 1);
  }
  if (sums->points.failed) return ktm_out_of_memory(error);
  const bool is_full = sums->points.size >= most_points(sums) * sizeof(ktm_sample_point);
  return is_full && !sums->has_thresholds ? choose_thresholds(sums, error) : KTM_OK;
}

static ktm_status integrate_channel(ktm_channel_sampler *sampler, channel_sums *sums,
                                    ktm_error *error) {
  const ktm_sampling_settings *settings = sums->request->settings;
  const ktm_channel_profile *profile = &sums->budget->profile[sums->channel];
  const bool is_rough = sums->request->is_rough || sums->mean_excess > 0;
  if (!settings->weighted && !is_rough)
    sums->surveyed_candidates = ktm_candidates_to_survey(sums->budget, sums->channel);
  if (sums->surveyed_candidates)
    KTM_TRY(ktm_survey_tail(sampler, sums->request->model, sums->channel, profile,
                            sums->surveyed_candidates, &sums->surveyed, error));
  sums->candidates =
      (is_rough ? ktm_rough_candidates : ktm_candidates_to_integrate)(sums->budget, sums->channel);
  const ktm_sampling_request request = {
      .channel = sums->channel,
      .candidates = sums->candidates,
      .screen_threshold = profile->threshold,
      .survival = profile->survival,
      /* The extra survivors of such a screen are events, if no last roulette follows. */
      .single = settings->weighted && settings->precision == KTM_PRECISION_MIXED,
      .read = read_events,
      .context = sums};
  sums->drawn = (ktm_thresholds){.screen = request.screen_threshold,
                                 .refine = ktm_refine_threshold_of(sums->request->model, &request)};
  KTM_TRY(ktm_channel_sampler_run(sampler, &request, error));
  if (!sums->has_thresholds) KTM_TRY(choose_thresholds(sums, error));
  sums->events.candidates = sums->candidates;
  const ktm_cross_section events = ktm_channel_cross_section(&sums->events);
  sums->integral->events = events.pb;
  sums->integral->events_error = events.error_pb;
  sums->integral->survivors = sums->survivors / (double)sums->candidates;
  sums->integral->amplitudes = sums->amplitudes / (double)sums->candidates;
  return KTM_OK;
}

ktm_status ktm_warm_up_sampler_alloc(const ktm_integration_request *request,
                                     ktm_channel_sampler **sampler, ktm_error *error) {
  const ktm_sampling_settings *settings = request->settings;
  const int threads = settings->threads < MOST_THREADS ? settings->threads : MOST_THREADS;
  return ktm_channel_sampler_alloc(request->backend, request->model, settings->seed, threads,
                                   request->monitor, sampler, error);
}

ktm_status ktm_train_channels(const ktm_integration_request *request, ktm_channel_sampler *sampler,
                              ktm_trained_channels *trained, ktm_error *error) {
  ktm_model *model = request->model;
  ktm_enhancement enhancement;
  KTM_TRY(ktm_parse_enhancement(request->settings->enhance, &enhancement, error));
  *trained = (ktm_trained_channels){0};
  for (int c = 0; c < model->channel_count; c++) {
    trained->importance[c] = enhancement.by_partons[model->channel[c].partons];
    trained->pass_share[c] = 1;
  }
  return ktm_train(sampler, model, trained->importance, trained->profile, error);
}

ktm_status ktm_integrate_trained(const ktm_integration_request *request,
                                 ktm_channel_sampler *sampler, const ktm_trained_channels *trained,
                                 ktm_channel_integral integrals[KTM_MAX_CHANNELS],
                                 ktm_error *error) {
  const ktm_model *model = request->model;
  const ktm_candidate_budget budget = {.model = model,
                                       .profile = trained->profile,
                                       .importance = trained->importance,
                                       .pass_share = trained->pass_share,
                                       .wanted_error = request->settings->normalisation_error,
                                       .stands_alone = request->stands_alone};
  for (int c = 0; c < model->channel_count; c++) {
    integrals[c] = (ktm_channel_integral){.tally.partons = (uint64_t)model->channel[c].partons,
                                          .enhancement = budget.importance[c]};
    if (budget.profile[c].mean == 0) continue;
    channel_sums sums = {.request = request,
                         .budget = &budget,
                         .channel = c,
                         .mean_excess = trained->mean_excess[c],
                         .integral = &integrals[c]};
    const ktm_status status = integrate_channel(sampler, &sums, error);
    ktm_buffer_free(&sums.points);
    ktm_buffer_free(&sums.surveyed);
    KTM_TRY(status);
  }
  return KTM_OK;
}
