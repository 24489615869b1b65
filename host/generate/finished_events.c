#include "host/generate/finished_events.h"

#include "host/base/error.h"
#include "host/base/prefetch.h"
#include "kernels/pipeline/pass_chance.h"

static const double rounding = 1e-12;

/* A hard event and its showers. */
typedef struct {
  int channel;
  double showers; /* on average */
} family;

typedef struct {
  const ktm_generator *generator;
  ktm_sub_batch sub_batch;
  size_t wanted;
  ktm_host_random *random;
  ktm_sub_batch_workspace *workspace;
  bool drops_next;
  /* Events of one family are not independent, so the errors take their sum. */
  const ktm_hard_event *last_parent;
  double family_pb, family_events;
  family families[KTM_SHOWER_GROUP];
  ktm_attempts attempts;
} finisher;

static void add_to_family(ktm_channel_tally *tally, double *sum, double weight) {
  tally->weight += weight;
  tally->weight2 += weight * (weight + 2 * *sum);
  *sum += weight;
}

static void tally_selected(finisher *self, const ktm_hard_event *hard, int channel, double pb) {
  if (hard != self->last_parent) self->family_pb = self->family_events = 0;
  self->last_parent = hard;
  add_to_family(&self->workspace->tally.channel[channel], &self->family_pb, pb);
  add_to_family(&self->workspace->selected[channel], &self->family_events, 1);
}

/* `ratios` are those of the schemes. */
static ktm_status keep_event(finisher *self, size_t i, const double *ratios, ktm_error *error) {
  const ktm_generator *generator = self->generator;
  const ktm_attempts *attempts = &self->attempts;
  const ktm_hard_event *hard = attempts->hard[i];
  const int c = self->families[i].channel;
  const ktm_channel_unweighting *channel = &generator->unweighting.channel[c];
  double relative = hard->weight / channel->thresholds.accept, scheme_chance = 1;
  double over_maximum = relative * hard->enhancement;
  if (generator->selects) {
    if (!(ratios[0] >= 0) || !isfinite(ratios[0]))
      return ktm_fail(error, KTM_FAILED, "the scheme gave an event the weight %g", ratios[0]);
    scheme_chance = fmin(1, ratios[0]);
    if (scheme_chance < 1 && !(ktm_random_uniform(self->random) < scheme_chance)) return KTM_OK;
    const ktm_steering *steering = &generator->model->channel[c].steering;
    const double showers = self->families[i].showers * attempts->chance[i];
    const double states =
        steering->steers ? steered_rates(&steering->policy, hard->pass_chance).states : 1;
    relative /= showers;
    over_maximum /= showers * states;
    /* The rates cancel in an ordinary event, but for rounding. */
    if (fabs(relative - 1) < rounding) relative = 1;
  }
  const double pb =
      relative * channel->thresholds.accept * channel->factor * ratios[0] / scheme_chance;
  if (generator->selects) tally_selected(self, hard, c, pb);
  if (!generator->settings->sampling.weighted && over_maximum > 1 + rounding)
    self->workspace->tally.channel[c].overweight += pb;

  const bool is_dropped = self->drops_next || self->workspace->store.count == self->wanted;
  self->drops_next = false;
  if (is_dropped) return KTM_OK;
  const int count = ktm_weighting_count(generator->weighting);
  double *weights =
      ktm_store_add(&self->workspace->store, generator->process, hard, &attempts->showered[i],
                    count, ktm_hadron_item(self->sub_batch, attempts->first_place + i));
  if (!weights) return ktm_out_of_memory(error);
  const double weight = generator->info.unit_weight * relative / channel->enhancement;
  for (int w = 0; w < count; w++)
    weights[w] = weight * (ratios[w] / scheme_chance * attempts->ratios[i * (size_t)count + w]);
  return KTM_OK;
}

/* `upcoming` are the next `left` hard events. */
static ktm_status finish_group(finisher *self, const ktm_accepted_event *upcoming, size_t left,
                               ktm_error *error) {
  const ktm_generator *generator = self->generator;
  ktm_attempts *attempts = &self->attempts;
  ktm_attempt_workspace *workspace = &self->workspace->attempts;
  KTM_TRY(ktm_shower_attempts(generator, self->sub_batch, attempts, workspace, error));
  KTM_TRY(ktm_judge_attempts(generator, self->sub_batch, self->random, attempts, workspace, error));
  const ktm_hard_event *passed[KTM_SHOWER_GROUP];
  size_t places[KTM_SHOWER_GROUP] = {0}, count = 0;
  for (size_t i = 0; i < attempts->count; i++) {
    passed[count] = attempts->hard[i];
    places[count] = i;
    count += attempts->chance[i] > 0;
  }
  double ratios[KTM_SHOWER_GROUP * KTM_MAX_WEIGHTS];
  const size_t weights = (size_t)ktm_weighting_count(generator->weighting);
  if (count > 0) ktm_weighting_ratios(generator->weighting, passed, count, ratios);
  for (size_t k = 0; k < count; k++) {
    /* In their random order the next group's events are far apart. Most have few partons. */
    if (k < left) ktm_prefetch(upcoming[k].event, offsetof(ktm_hard_event, momentum[4]));
    KTM_TRY(keep_event(self, places[k], ratios + k * weights, error));
  }
  attempts->first_place += attempts->count;
  attempts->count = 0;
  return KTM_OK;
}

static double mean_showers(const ktm_generator *generator, ktm_accepted_event accepted) {
  const ktm_steering *steering = &generator->model->channel[accepted.channel].steering;
  const ktm_gate gate = generator->learnt.angle_gate[accepted.event->partons];
  double showers = 1;
  if (steering->steers) {
    const ktm_steered_rates rates = steered_rates(&steering->policy, accepted.event->pass_chance);
    showers = rates.showers / rates.states;
  }
  if (generator->learnt.channels.mean_excess[accepted.channel] > 0) {
    const double over_maximum = accepted.event->weight * accepted.event->enhancement /
                                generator->unweighting.channel[accepted.channel].thresholds.accept;
    if (over_maximum > 1 + rounding) showers *= fmin(over_maximum, KTM_HEAVIEST_SPLIT);
  }
  if (gate.is_set)
    showers *= ktm_gate_chance(gate, ktm_hard_angle_margin(generator, accepted.event));
  return showers;
}

ktm_status ktm_finish_events(const ktm_generator *generator, ktm_sub_batch sub_batch, size_t count,
                             size_t wanted, ktm_host_random *random,
                             ktm_sub_batch_workspace *workspace, ktm_error *error) {
  const ktm_accepted_event *order = (const ktm_accepted_event *)workspace->order.data;
  finisher self;
  self.generator = generator;
  self.sub_batch = sub_batch;
  self.wanted = wanted;
  self.random = random;
  self.workspace = workspace;
  /* The first event of a batch always starts a family, and the last may cut one short. Without the
   * first, every place in a batch has the same distribution. */
  self.drops_next = sub_batch.index == 0 && ktm_model_is_steered(generator->model);
  self.last_parent = NULL;
  self.family_pb = self.family_events = 0;
  self.attempts.first_place = self.attempts.count = 0;
  for (size_t k = 0; k < count; k++) {
    const double mean = generator->selects ? mean_showers(generator, order[k]) : 1;
    for (int left = mean == 1 ? 1 : (int)(mean + ktm_random_uniform(random)); left > 0; left--) {
      self.families[self.attempts.count] = (family){order[k].channel, mean};
      self.attempts.hard[self.attempts.count++] = order[k].event;
      if (self.attempts.count == KTM_SHOWER_GROUP)
        KTM_TRY(finish_group(&self, order + k + 1, count - k - 1, error));
    }
  }
  return self.attempts.count > 0 ? finish_group(&self, order, 0, error) : KTM_OK;
}
