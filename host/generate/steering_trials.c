#include "host/generate/steering_trials.h"

#include "host/base/error.h"
#include "host/warmup/job_tally.h"
#include "kernels/event/event_state.h"
#include "kernels/pipeline/pass_chance.h"

/* Runs stay below these batches, and trial events above. */
static const uint64_t first_batch = (uint64_t)1 << (KTM_BATCH_BITS - 1);
/* Two showers show how often both pass. Beyond a few passes, more tell little of a state. */
static const double fewest_showers = 2, most_showers = 512, most_passes = 8;

typedef struct {
  ktm_steering_trials *trials;
  const ktm_steering_trial_plan *plan;
  ktm_pass_sample *sample;
  ktm_sub_batch sub_batch;
  ktm_host_random random;
  size_t state_of[KTM_SHOWER_GROUP];
  ktm_attempts attempts;
} reader;

static void note_pass(reader *self, size_t i) {
  ktm_steering_trials *trials = self->trials;
  const ktm_hard_event *hard = self->attempts.hard[i];
  ktm_tried_state *state = ktm_first_state(self->sample) + self->state_of[i];
  const double weight = 1 / self->attempts.chance[i];
  state->passes += weight;
  trials->passes++;
  ktm_passed_margin passed = {self->attempts.margin[i], weight * state->pb / state->showers};
  ktm_buffer_append(&trials->jet_margins, &passed, sizeof passed);
  passed.margin = ktm_hard_angle_margin(trials->generator, hard);
  ktm_buffer_append(&trials->angle_margins[hard->partons], &passed, sizeof passed);
}

static ktm_status try_group(reader *self, ktm_error *error) {
  ktm_steering_trials *trials = self->trials;
  ktm_attempts *attempts = &self->attempts;
  if (ktm_should_stop(&trials->generator->monitor)) return ktm_fail(error, KTM_STOPPED, "stopped");
  KTM_TRY(
      ktm_shower_attempts(trials->generator, self->sub_batch, attempts, &trials->workspace, error));
  KTM_TRY(ktm_judge_attempts(trials->generator, self->sub_batch, &self->random, attempts,
                             &trials->workspace, error));
  ktm_buffer_append(&self->sample->margins, attempts->margin, attempts->count * sizeof(float));
  for (size_t i = 0; i < attempts->count; i++)
    if (attempts->chance[i] > 0) note_pass(self, i);
  trials->showers += (double)attempts->count;
  trials->examined += (double)attempts->examined;
  attempts->first_place += attempts->count;
  attempts->count = 0;
  if ((attempts->first_place + KTM_SHOWER_GROUP) >> KTM_PLACE_BITS) {
    attempts->first_place = 0;
    self->sub_batch.index++;
  }
  return KTM_OK;
}

static ktm_tried_state state_of(const reader *self, const ktm_hard_event *event) {
  const ktm_generator *generator = self->trials->generator;
  const int c = self->plan->channel, nodes = ktm_model_emissions(generator->model, c);
  const ktm_channel *channel = &generator->model->channel[c];
  const double pb = event->weight / self->plan->candidates;
  double showers = pb * self->plan->showers_per_pb, enhancement = event->enhancement;
  if (channel->steering.steers) {
    const ktm_steered_rates rates = steered_rates(&channel->steering.policy, event->pass_chance);
    enhancement /= rates.states;
    showers = fmin(showers * rates.showers, most_passes / event->pass_chance);
  }
  ktm_tried_state tried = {
      .pb = pb * self->plan->weight,
      .events = pb * self->plan->weight * enhancement * generator->learnt.channels.importance[c],
      .showers = (int)fmin(fmax(showers + 0.501, fewest_showers), most_showers),
      .channel = c,
      .pairs = channel->pairs};
  ktm_state state;
  ktm_tree tree;
  load_event(event, 0, &state);
  for (int i = 0; i < nodes; i++)
    tree.node[i].scale2 = square(event->node[i].scale);
  features_of(&state, &tree, event->partons, nodes, tried.features);
  return tried;
}

static ktm_status read_events(void *context, const ktm_job *job, const ktm_job_result *result,
                              ktm_error *error) {
  reader *self = context;
  KTM_TRY(ktm_check_weight(result->sums.weight2,
                           self->trials->generator->model->channel[job->channel].partons, error));
  self->sub_batch = (ktm_sub_batch){.batch = first_batch + self->trials->jobs++};
  self->random =
      (ktm_host_random){.stream = ktm_sub_batch_stream(self->trials->generator,
                                                       KTM_PURPOSE_BATCH_PLAN, self->sub_batch, 0)};
  self->attempts.first_place = 0;
  for (const ktm_hard_event *event = result->events; event < result->events + result->sums.accepted;
       event++) {
    const ktm_tried_state state = state_of(self, event);
    ktm_buffer_append(&self->sample->states, &state, sizeof state);
    if (self->sample->states.failed) return ktm_out_of_memory(error);
    for (int k = 0; k < state.showers; k++) {
      self->state_of[self->attempts.count] = ktm_state_count(self->sample) - 1;
      self->attempts.hard[self->attempts.count++] = event;
      if (self->attempts.count == KTM_SHOWER_GROUP) KTM_TRY(try_group(self, error));
    }
  }
  return self->attempts.count > 0 ? try_group(self, error) : KTM_OK;
}

ktm_status ktm_try_states(ktm_steering_trials *trials, const ktm_steering_trial_plan *plan,
                          ktm_error *error) {
  const ktm_channel_profile *profile = &trials->generator->learnt.channels.profile[plan->channel];
  const int partons = trials->generator->model->channel[plan->channel].partons;
  reader self = {.trials = trials, .plan = plan, .sample = &trials->samples[partons]};
  const ktm_sampling_request request = {.channel = plan->channel,
                                        .candidates = (uint64_t)plan->candidates,
                                        .screen_threshold = profile->threshold,
                                        .survival = profile->survival,
                                        .read = read_events,
                                        .context = &self};
  KTM_TRY(ktm_channel_sampler_run(trials->sampler, &request, error));
  const bool failed = self.sample->margins.failed || trials->jet_margins.failed ||
                      trials->angle_margins[partons].failed;
  return failed ? ktm_out_of_memory(error) : KTM_OK;
}

void ktm_steering_trials_free(ktm_steering_trials *trials) {
  for (int partons = 0; partons <= KTM_MAX_PARTONS; partons++) {
    ktm_buffer_free(&trials->samples[partons].states);
    ktm_buffer_free(&trials->samples[partons].margins);
    ktm_buffer_free(&trials->angle_margins[partons]);
  }
  ktm_buffer_free(&trials->jet_margins);
  ktm_attempt_workspace_free(&trials->workspace);
}
