#include "host/generate/steering.h"

#include "host/analysis/jet_cuts.h"
#include "host/base/error.h"
#include "host/generate/steering_trials.h"
#include "host/warmup/coarse.h"
#include "host/warmup/pass_fit.h"
#include "host/warmup/steering_policy.h"

#include <sys/param.h>

enum {
  ROUNDS = 6,
  USUAL_ROUNDS = 3,
  FEWEST_STATES = 24,
  ENOUGH_PASSES = 100000,
  PASSES_TO_JUDGE = 1000
};
/* The later rounds are only for cuts that too few have passed. */
static const double round_seconds[ROUNDS] = {0.04, 0.15, 0.7, 0.7, 1, 1};
/* Of one channel, at most. */
static const double round_states[ROUNDS] = {1500, 4000, 24000, 8000, 8000, 8000};
static const double share_for_states = 0.25;

/* A run promises under 1e-3 of its cross section in overweight events, and aims at this. Unless it
 * splits heavy hard events, their thresholds take a part. */
static const double allowance = 6e-4, threshold_allowance = 3e-4, gate_allowance = 1e-4;
static const double variance_allowance = 0.015;
/* Rounds before the last must see what lies beyond the roulette's edge, above all in the
 * multiplicities where a small mistake of the fit is a large part of the allowance. */
static const ktm_roulette_allowance exploring_allowance = {2e-4, 1e-3, 100};
/* Less is not worth events that share their partons. */
static const double least_gain = 1.15;

/* Rough, and not from a clock. */
static const double shower_seconds = 0.5e-6, parton_cut_seconds = 0.7e-6;

/* Rounding moves a margin by a millionth. It can also turn the order of two mergings, so the gate
 * still leaves a chance. */
static const ktm_gate gate_for_partons = {true, -1e-5, 1.0 / 256};

/* Any will do. */
static const uint64_t steering_seed = 0x7374656572;

typedef struct {
  ktm_generator *generator;
  ktm_generator unseeded; /* a view of it */
  ktm_steering_trials trials;
  double sample_weight; /* of the rounds so far: the factor in the outlook */
  ktm_steering_problem problem;
  ktm_pass_model models[KTM_MAX_PARTONS + 1][KTM_MAX_PAIRS + 1];
  ktm_steering_policy policies[KTM_MAX_CHANNELS];
  ktm_steering_outlook outlook;
} learner;

static void add_feature(ktm_feature_list *list, int feature) {
  for (int i = 0; i < list->count; i++)
    if (list->feature[i] == feature) return;
  KTM_ASSERT(list->count < KTM_STEERING_TERMS);
  list->feature[list->count++] = feature;
}

/* The node that makes the last wanted jet, and its neighbours; that of the first unwanted jet; and
 * the energies of the last wanted jet, of the first, and of all. */
static ktm_feature_list features_for(const learner *self, int partons) {
  const ktm_analysis_settings *cuts = &self->generator->settings->analysis;
  const int born = self->generator->process->born_partons, nodes = partons - born;
  const int least = ktm_least_jets(cuts), deciding = MAX(MIN(least, partons) - born - 1, 0);
  ktm_feature_list list = {0};
  for (int node = MAX(deciding - 1, 0); node <= deciding + 1 && node < nodes; node++)
    add_feature(&list, node);
  if (nodes > 0) {
    if (cuts->max_jets > 0) add_feature(&list, MIN(MAX(cuts->max_jets - born, 0), nodes - 1));
    add_feature(&list, KTM_FIRST_ENERGY_FEATURE + (least > 0 ? MIN(least, partons) : partons) - 1);
    add_feature(&list, KTM_FIRST_ENERGY_FEATURE);
  }
  add_feature(&list, KTM_TOTAL_ENERGY_FEATURE);
  return list;
}

/* Without a shower, a second event of the same partons would be a copy. */
double ktm_reshower_share(const ktm_settings *settings) {
  return settings->shower.off ? 0 : settings->analysis.reshower_share;
}

static bool splits_heavy_events(const ktm_settings *settings) {
  return !settings->sampling.weighted && ktm_reshower_share(settings) > 0;
}

static bool cuts_angles(const ktm_settings *settings) {
  return settings->analysis.jet_max_cos_theta < 1;
}

static ktm_roulette_allowance roulette_allowance(const ktm_settings *settings) {
  const bool has_overweights = !settings->sampling.weighted && !splits_heavy_events(settings);
  const int gates = cuts_angles(settings) + ktm_cuts_on_hadrons(settings);
  return (ktm_roulette_allowance){allowance - threshold_allowance * has_overweights -
                                      gate_allowance * gates,
                                  variance_allowance, INFINITY};
}

static double seconds_per_shower(const learner *self) {
  const ktm_steering_trials *trials = &self->trials;
  const double examined = (trials->examined + 1) / (trials->showers + 10);
  const bool of_hadrons = ktm_cuts_on_hadrons(self->generator->settings);
  return ktm_coarse(
      shower_seconds + examined * (of_hadrons ? KTM_HADRON_CUT_SECONDS : parton_cut_seconds), 3);
}

/* Unweighting keeps about a third of the weighted events that training expects. */
static void estimate_costs(learner *self) {
  const ktm_model *model = self->generator->model;
  const ktm_trained_channels *trained = &self->generator->learnt.channels;
  self->problem.shower_seconds = seconds_per_shower(self);
  for (int c = 0; c < model->channel_count; c++) {
    const double survival = trained->profile[c].survival;
    self->problem.importance[c] = trained->importance[c];
    if (trained->profile[c].mean == 0) continue;
    self->problem.state_seconds[c] =
        ktm_coarse(3 * ktm_integration_cost(model, c, survival) / survival, 3);
    self->outlook.showered_pb += trained->profile[c].mean;
    self->outlook.state_seconds[c] =
        trained->importance[c] * trained->profile[c].mean * self->problem.state_seconds[c];
  }
}

/* Showers are spread as in a run. A channel's time for states goes with the root of that in a run.
 */
static ktm_status try_channels(learner *self, int round, ktm_error *error) {
  const ktm_model *model = self->generator->model;
  self->unseeded.learnt = self->generator->learnt;
  const double for_states = self->generator->settings->shower.off ? 1 : share_for_states;
  const double showers = (1 - for_states) * round_seconds[round] / seconds_per_shower(self);
  const double showered_pb = self->outlook.showered_pb / (round > 0 ? self->sample_weight : 1);
  double roots = 0;
  for (int c = 0; c < model->channel_count; c++)
    roots += sqrt(self->outlook.state_seconds[c]);
  for (int c = 0; c < model->channel_count; c++) {
    const double survival = self->generator->learnt.channels.profile[c].survival;
    if (self->generator->learnt.channels.profile[c].mean == 0) continue;
    const double seconds =
        for_states * round_seconds[round] * sqrt(self->outlook.state_seconds[c]) / roots;
    const double affordable = seconds * survival / ktm_integration_cost(model, c, survival);
    const double states = fmin(round_states[round], fmax(FEWEST_STATES, affordable));
    const ktm_steering_trial_plan plan = {.channel = c,
                                          .candidates = ceil(ktm_coarse(states / survival, 4)),
                                          .showers_per_pb = ktm_coarse(showers / showered_pb, 4),
                                          .weight = round_seconds[round]};
    KTM_TRY(ktm_try_states(&self->trials, &plan, error));
  }
  self->sample_weight += round_seconds[round];
  return KTM_OK;
}

static ktm_status fit_models(learner *self, ktm_error *error) {
  for (int partons = 0; partons <= KTM_MAX_PARTONS; partons++) {
    const ktm_feature_list features = features_for(self, partons);
    KTM_TRY(ktm_fit_pass_models(&self->trials.samples[partons], &features, self->models[partons],
                                error));
  }
  return KTM_OK;
}

static void choose_policies(learner *self, ktm_roulette_allowance roulette) {
  self->problem.shower_seconds = seconds_per_shower(self);
  self->problem.roulette = roulette;
  ktm_choose_steering(&self->problem, self->policies, &self->outlook);
}

static ktm_gate gate_of(const ktm_buffer *passed, double share) {
  return ktm_fit_gate((ktm_passed_margin *)passed->data, passed->size / sizeof(ktm_passed_margin),
                      share);
}

static void set_gates(learner *self) {
  ktm_learnt *learnt = &self->generator->learnt;
  if (ktm_cuts_on_hadrons(self->generator->settings))
    learnt->jet_gate = gate_of(&self->trials.jet_margins, gate_allowance);
  if (cuts_angles(self->generator->settings))
    for (int partons = 0; partons <= KTM_MAX_PARTONS; partons++)
      learnt->angle_gate[partons] = gate_of(&self->trials.angle_margins[partons], gate_allowance);
}

static double sum_of(const double *by_channel) {
  double sum = 0;
  for (int c = 0; c < KTM_MAX_CHANNELS; c++)
    sum += by_channel[c];
  return sum;
}

/* So that the allowance for overweights is one of the sample that passes. */
static void set_pass_shares(learner *self, const double *states) {
  for (int c = 0; c < KTM_MAX_CHANNELS; c++)
    if (states[c] > 0)
      self->generator->learnt.channels.pass_share[c] =
          ktm_coarse(self->outlook.passing[c] / states[c], 4);
}

/* Splitting pays too, where the cuts keep a minority, and the gain does not count it. */
static bool is_worth_steering(const learner *self) {
  return self->outlook.gain >= least_gain ||
         (splits_heavy_events(self->generator->settings) &&
          2 * sum_of(self->outlook.passing) < sum_of(self->outlook.plain_states));
}

static bool has_tried_enough(const learner *self, int rounds) {
  const double passes = self->trials.passes;
  if (rounds < USUAL_ROUNDS) return passes >= ENOUGH_PASSES;
  return rounds == ROUNDS || passes == 0 || passes >= PASSES_TO_JUDGE;
}

static ktm_status steer_and_retrain(learner *self, ktm_error *error) {
  ktm_model *model = self->generator->model;
  ktm_learnt *learnt = &self->generator->learnt;
  for (int c = 0; c < model->channel_count; c++) {
    ktm_channel *channel = &model->channel[c];
    channel->steering =
        (ktm_steering){true, self->models[channel->partons][channel->pairs], self->policies[c]};
    if (splits_heavy_events(self->generator->settings))
      learnt->channels.mean_excess[c] = self->outlook.mean_excess[c];
  }
  set_pass_shares(self, self->outlook.states);
  learnt->host_seconds = ktm_coarse(
      self->outlook.showers / sum_of(self->outlook.states) * self->problem.shower_seconds, 3);
  return ktm_retrain(self->trials.sampler, model, learnt->channels.importance,
                     learnt->channels.profile, error);
}

static ktm_status learn_in_rounds(learner *self, ktm_error *error) {
  const ktm_roulette_allowance final_allowance = roulette_allowance(self->generator->settings);
  estimate_costs(self);
  for (int round = 0; round < ROUNDS; round++) {
    KTM_TRY(try_channels(self, round, error));
    if (self->trials.showers == 0) break;
    KTM_TRY(fit_models(self, error));
    if (round == 0 && self->trials.passes >= PASSES_TO_JUDGE) {
      choose_policies(self, final_allowance);
      set_pass_shares(self, self->outlook.plain_states);
      if (!is_worth_steering(self)) break;
    }
    const bool is_last = has_tried_enough(self, round + 1);
    choose_policies(self, is_last ? final_allowance : exploring_allowance);
    KTM_TRY(steer_and_retrain(self, error));
    if (is_last) break;
  }
  set_gates(self);
  return KTM_OK;
}

/* Hadronization moves the resolution of jets by about a GeV, and now and then by much more. */
static ktm_gate first_gate_for_hadrons(const ktm_settings *settings) {
  const double edge = 0.3 * sqrt(settings->analysis.jet_y_cut) + 1.5 / settings->process.energy;
  return (ktm_gate){true, -edge, 1.0 / 32};
}

ktm_status ktm_learn_steering(ktm_generator *generator, ktm_error *error) {
  ktm_settings settings = *generator->settings;
  settings.sampling.seed = steering_seed;
  generator->learnt.jet_gate =
      ktm_cuts_on_hadrons(&settings) ? first_gate_for_hadrons(&settings) : gate_for_partons;
  learner self = {
      .generator = generator,
      .unseeded = *generator,
      .trials.generator = &self.unseeded,
      .problem = {.samples = self.trials.samples, .reshower_share = ktm_reshower_share(&settings)}};
  self.unseeded.settings = &settings;
  const ktm_integration_request request = {.settings = &settings.sampling,
                                           .backend = generator->backend,
                                           .model = generator->model,
                                           .monitor = &generator->monitor};
  KTM_TRY(ktm_warm_up_sampler_alloc(&request, &self.trials.sampler, error));
  const ktm_status status = learn_in_rounds(&self, error);
  ktm_channel_sampler_free(self.trials.sampler);
  ktm_steering_trials_free(&self.trials);
  return status;
}
