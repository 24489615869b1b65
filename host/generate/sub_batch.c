#include "host/generate/sub_batch.h"

#include "host/analysis/jet_cuts.h"
#include "host/base/prefetch.h"
#include "host/event/provenance.h"
#include "host/generate/host_random.h"
#include "host/warmup/job_tally.h"

#include <gsl/gsl_randist.h>
#include <sys/param.h>

/* The items of a sub-batch's plan stream. */
enum { ITEM_COUNTS, ITEM_ORDER };
enum { SMALL_BATCH = 2048 };
/* Bounds the memory of a sub-batch when cuts keep little. */
static const double most_hard_events = 8192;

typedef struct {
  const ktm_hard_event *event;
  int channel;
  uint32_t hadron_item;
} accepted_event;

/* An event's hadrons have the stream of its batch. Their item is its sub-batch, and below that its
 * place there, so that cuts on hadrons see the hadrons that are later written. */
enum { PLACE_BITS = 32 - KTM_SUB_BATCH_BITS };

enum { SERIES_SHIFT = 4 };
_Static_assert(KTM_MAX_CHANNELS <= 1 << SERIES_SHIFT &&
                   KTM_SERIES_COUNT << SERIES_SHIFT <= 1 << KTM_CHANNEL_BITS,
               "the series has the bits of a stream's channel that no channel needs");

static ktm_stream stream_of(const ktm_generator *generator, ktm_purpose purpose,
                            ktm_sub_batch sub_batch, int channel) {
  return ktm_stream_of(generator->settings->sampling.seed, purpose, sub_batch.batch,
                       sub_batch.index, sub_batch.series << SERIES_SHIFT | (unsigned)channel);
}

/* Some standard deviations above what is missing, so that a further sub-batch is rare. A batch of
 * dear events is small, and loses more to that surplus than to a second sub-batch. */
static double expected_hard_events(const ktm_generator *generator, size_t missing) {
  const bool starts_small_batch = missing == generator->batch_events && missing <= SMALL_BATCH;
  const double surplus = (starts_small_batch ? 0.5 : 2) * sqrt((double)missing) + 1;
  double events = ((double)missing + surplus) / generator->selected_share;
  events = fmin(events, most_hard_events);
  for (int c = 0; c < generator->model->channel_count; c++) {
    const double candidates = generator->unweighting.channel[c].candidates_per_event;
    if (candidates > 0) events = fmin(events, 0.5 * KTM_MAX_JOB_CANDIDATES / candidates);
  }
  return events;
}

ktm_queue_size ktm_sub_batches_size(const ktm_generator *generator, size_t sub_batches) {
  const double events = expected_hard_events(generator, generator->batch_events);
  return (ktm_queue_size){sub_batches * (size_t)generator->model->channel_count,
                          sub_batches * (size_t)(events + 8 * sqrt(events) + 16)};
}

void ktm_plan_sub_batch(const ktm_generator *generator, ktm_sub_batch sub_batch, size_t missing,
                        ktm_job *jobs) {
  const ktm_sampling_settings *settings = &generator->settings->sampling;
  const double events = expected_hard_events(generator, missing);
  ktm_host_random random = {.stream = stream_of(generator, KTM_PURPOSE_BATCH_PLAN, sub_batch, 0),
                            .item = ITEM_COUNTS};
  const gsl_rng rng = ktm_as_gsl_rng(&random);
  for (int c = 0; c < generator->model->channel_count; c++) {
    const ktm_channel_unweighting *channel = &generator->unweighting.channel[c];
    const double mean = events * channel->candidates_per_event;
    jobs[c] = (ktm_job){.stream = stream_of(generator, KTM_PURPOSE_EVENTS, sub_batch, c),
                        .screen_threshold = ktm_constant_of(channel->thresholds.screen),
                        .refine_threshold = channel->thresholds.refine,
                        .accept_threshold = settings->weighted ? 0 : channel->thresholds.accept,
                        .candidates = mean > 0 ? gsl_ran_poisson(&rng, mean) : 0,
                        .channel = (uint8_t)c,
                        .single = settings->precision == KTM_PRECISION_MIXED};
  }
}

/* Tallies the jobs, and lists their events in random order (Fisher and Yates, inside out). */
static ktm_status gather_events(const ktm_generator *generator, const ktm_job *jobs,
                                const ktm_job_result *results, ktm_host_random *random,
                                ktm_sub_batch_workspace *workspace, size_t *count,
                                ktm_error *error) {
  size_t total = 0;
  for (int c = 0; c < generator->model->channel_count; c++)
    total += results[c].sums.accepted;
  accepted_event *order = ktm_buffer_reserve(&workspace->order, total * sizeof *order);
  if (!order) return ktm_out_of_memory(error);
  *count = 0;
  for (int c = 0; c < generator->model->channel_count; c++) {
    /* With a selection, the events that pass it make up the cross section. */
    const double factor = generator->selects ? 0 : generator->unweighting.channel[c].factor;
    KTM_TRY(ktm_tally_job(&workspace->tally.channel[c], generator->model->channel[c].partons,
                          &jobs[c], &results[c].sums, factor, error));
    for (uint32_t i = 0; i < results[c].sums.accepted; i++) {
      const size_t place = (ktm_random_word(random) * (uint64_t)(*count + 1)) >> 32;
      order[*count] = (accepted_event){0};
      order[(*count)++] = order[place];
      order[place] = (accepted_event){.event = &results[c].events[i], .channel = c};
    }
  }
  return KTM_OK;
}

ktm_batch ktm_seal_batch(const ktm_generator *generator, ktm_sub_batch sub_batch,
                         ktm_event_store *store) {
  sub_batch.index = 0;
  return (ktm_batch){.index = sub_batch.batch,
                     .events = ktm_store_seal(store, sub_batch.batch * generator->batch_events,
                                              generator->alpha_s),
                     .count = store->count,
                     .hadron_stream = stream_of(generator, KTM_PURPOSE_HADRONS, sub_batch, 0),
                     .hadron_items = (const uint32_t *)store->hadron_items.data};
}

/* The stable particles of showered events, which are valid until the next call. */
static ktm_status hadronize_for_cuts(const ktm_generator *generator, ktm_sub_batch sub_batch,
                                     const accepted_event *accepted, const ktm_showered *showered,
                                     size_t count, ktm_sub_batch_workspace *workspace,
                                     const ktm_event **hadrons, ktm_error *error) {
  ktm_event_store *store = &workspace->uncut.partons;
  ktm_event_views *views = &workspace->uncut.hadrons;
  ktm_store_clear(store);
  ktm_views_clear(views);
  views->in_collision_frame = true;
  for (size_t i = 0; i < count; i++) {
    double *weight = ktm_store_add(store, generator->process, accepted[i].event, &showered[i], 1,
                                   accepted[i].hadron_item);
    if (!weight) return ktm_out_of_memory(error);
    *weight = 1;
  }
  const ktm_batch batch = ktm_seal_batch(generator, sub_batch, store);
  for (size_t first = 0; first < count; first += KTM_HADRON_GROUP) {
    KTM_TRY(ktm_hadronize_group(generator, &batch, first, MIN(count - first, KTM_HADRON_GROUP),
                                &workspace->uncut.group, error));
    ktm_views_add_group(views, &workspace->uncut.group);
  }
  return (*hadrons = ktm_views_seal(views)) ? KTM_OK : ktm_out_of_memory(error);
}

/* The chance with which an event stays; 0 if it has gone. */
static ktm_status select_event(const ktm_generator *generator, double host_ratio,
                               ktm_host_random *random, const ktm_event *event, double *chance,
                               ktm_error *error) {
  if (!(host_ratio >= 0) || !isfinite(host_ratio))
    return ktm_fail(error, KTM_FAILED, "the scheme gave an event the weight %g", host_ratio);
  *chance = fmin(1, host_ratio);
  bool passes = ktm_random_uniform(random) < *chance;
  const ktm_analysis_settings *cuts = &generator->settings->analysis;
  if (passes && ktm_jet_cuts_active(cuts))
    KTM_TRY(ktm_passes_jet_cuts(cuts, event, &passes, error));
  if (!passes) *chance = 0;
  return KTM_OK;
}

/* The cuts see `hadrons`, or the partons if that is NULL. */
static ktm_status keep_event(const ktm_generator *generator, accepted_event accepted,
                             const ktm_showered *showered, const ktm_event *hadrons,
                             const double *ratios, ktm_host_random *random, size_t wanted,
                             ktm_sub_batch_workspace *workspace, ktm_error *error) {
  const ktm_channel_unweighting *channel = &generator->unweighting.channel[accepted.channel];
  ktm_channel_tally *tally = &workspace->tally.channel[accepted.channel];
  const ktm_hard_event *hard = accepted.event;
  ktm_event_store *store = &workspace->store;
  const int weight_count = ktm_weighting_count(generator->weighting);
  double *weights =
      ktm_store_add(store, generator->process, hard, showered, weight_count, accepted.hadron_item);
  if (!weights) return ktm_out_of_memory(error);
  double chance = 1;
  if (generator->selects)
    KTM_TRY(select_event(generator, ratios[0], random, hadrons ? hadrons : ktm_store_newest(store),
                         &chance, error));
  if (chance > 0) {
    workspace->selected[accepted.channel]++;
    const double pb = hard->weight * channel->factor * ratios[0] / chance;
    const double relative = hard->weight / channel->thresholds.accept;
    tally->weight += generator->selects ? pb : 0;
    tally->weight2 += generator->selects ? pb * pb : 0;
    if (!generator->settings->sampling.weighted && relative * hard->enhancement > 1 + 1e-12)
      tally->overweight += pb;
    const double weight = generator->info.unit_weight * relative / channel->enhancement;
    for (int i = 0; i < weight_count; i++)
      weights[i] = weight * (ratios[i] / chance);
  }
  if (chance == 0 || store->count > wanted) ktm_store_drop_newest(store);
  return KTM_OK;
}

ktm_status ktm_finish_sub_batch(const ktm_generator *generator, ktm_sub_batch sub_batch,
                                const ktm_job *jobs, const ktm_job_result *results, size_t wanted,
                                ktm_sub_batch_workspace *workspace, ktm_error *error) {
  if (!workspace->shower)
    KTM_TRY(ktm_shower_workspace_alloc(generator->shower, &workspace->shower, error));
  ktm_host_random random = {.stream = stream_of(generator, KTM_PURPOSE_BATCH_PLAN, sub_batch, 0),
                            .item = ITEM_ORDER};
  const size_t weight_count = (size_t)ktm_weighting_count(generator->weighting);
  size_t count;
  KTM_TRY(gather_events(generator, jobs, results, &random, workspace, &count, error));
  accepted_event *order = (accepted_event *)workspace->order.data;
  KTM_ASSERT(count >> PLACE_BITS == 0);
  if (!generator->selects && count > wanted - workspace->store.count)
    count = wanted - workspace->store.count;
  for (size_t first = 0; first < count; first += KTM_SHOWER_GROUP) {
    const size_t group = count - first < KTM_SHOWER_GROUP ? count - first : KTM_SHOWER_GROUP;
    const ktm_hard_event *hard[KTM_SHOWER_GROUP];
    ktm_showered showered[KTM_SHOWER_GROUP];
    double ratios[KTM_SHOWER_GROUP * KTM_MAX_WEIGHTS];
    for (size_t i = 0; i < group; i++) {
      hard[i] = order[first + i].event;
      order[first + i].hadron_item = sub_batch.index << PLACE_BITS | (uint32_t)(first + i);
    }
    ktm_weighting_ratios(generator->weighting, hard, group, ratios);
    KTM_TRY(ktm_shower_events(generator->shower, workspace->shower, hard, group,
                              stream_of(generator, KTM_PURPOSE_SHOWER, sub_batch, 0),
                              (uint32_t)first, showered, ratios, error));
    const ktm_event *hadrons = NULL;
    if (generator->selects && ktm_cuts_on_hadrons(generator->settings))
      KTM_TRY(hadronize_for_cuts(generator, sub_batch, order + first, showered, group, workspace,
                                 &hadrons, error));
    for (size_t i = 0; i < group; i++) {
      /* In their random order the next group's events are far apart. Most have few partons. */
      if (first + group + i < count)
        ktm_prefetch(order[first + group + i].event, offsetof(ktm_hard_event, momentum[4]));
      KTM_TRY(keep_event(generator, order[first + i], &showered[i], hadrons ? &hadrons[i] : NULL,
                         ratios + i * weight_count, &random, wanted, workspace, error));
    }
  }
  return KTM_OK;
}

ktm_status ktm_run_sub_batch(const ktm_generator *generator, ktm_sub_batch sub_batch,
                             ktm_queue *queue, size_t missing, size_t wanted,
                             ktm_sub_batch_workspace *workspace, ktm_error *error) {
  if (ktm_should_stop(&generator->monitor)) return ktm_fail(error, KTM_STOPPED, "stopped");
  const ktm_backend_methods *backend = generator->backend->methods;
  ktm_job jobs[KTM_MAX_CHANNELS];
  const ktm_job_result *results;
  ktm_plan_sub_batch(generator, sub_batch, missing, jobs);
  KTM_TRY(backend->submit(queue, jobs, (size_t)generator->model->channel_count, error));
  KTM_TRY(backend->collect(queue, &results, error));
  return ktm_finish_sub_batch(generator, sub_batch, jobs, results, wanted, workspace, error);
}

void ktm_sub_batch_workspace_free(ktm_sub_batch_workspace *workspace) {
  ktm_shower_workspace_free(workspace->shower);
  ktm_buffer_free(&workspace->order);
  ktm_store_free(&workspace->store);
  ktm_store_free(&workspace->uncut.partons);
  ktm_hadron_group_free(&workspace->uncut.group);
  ktm_views_free(&workspace->uncut.hadrons);
}
