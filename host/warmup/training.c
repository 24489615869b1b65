#include "host/warmup/training.h"

#include "host/base/error.h"
#include "host/process/channel.h"
#include "host/warmup/job_tally.h"

#include <stdlib.h>

enum { FRESH_ROUNDS = 7, INHERITED_ROUNDS = 5, TRACE_GROUP = 256, FEWEST_SURVIVORS = 60 };
/* A channel in which none of this many candidates passes the cut has no phase space. */
static const double search_limit = 2e5;
/* The candidates of a round grow by this factor. */
static const double growth = 1.5;
/* No bin gets less. The floor is high while training goes on, because the largest weights
 * come from bins in which few candidates pass, and those must stay in sight. */
static const double least_training_share = 0.02, least_share = 4e-3;

/* The sums of one round in one channel. */
typedef struct {
  const ktm_model *model;
  double unit; /* of the weights, so that their powers stay in range */
  double survivors, sum, sum2, screened2, moment, moment2;
  double cell[KTM_CELLS];
} round_sums;

static void add_survivor(round_sums *sums, const ktm_survivor *survivor, const ktm_trace *trace,
                         int channel) {
  if (sums->unit == 0) sums->unit = survivor->estimate;
  const double w = survivor->estimate / sums->unit, count = 1 / survivor->chance;
  /* Unweighting pays for the tail, so the tables minimise the fourth moment, not the variance. */
  const double moment = count * square(w * w);
  sums->survivors++;
  sums->sum += count * w;
  sums->sum2 += count * w * w;
  sums->screened2 += square(count * w);
  sums->moment += moment;
  sums->moment2 += moment * moment;
  const ktm_channel_spec *spec = &sums->model->spec[channel];
  for (int i = !spec->adapts_initial_state; i < spec->trace_cells; i++)
    sums->cell[trace->cell[i]] += moment;
}

static ktm_status read_survivors(void *context, const ktm_job *job, const ktm_job_result *result,
                                 ktm_error *error) {
  round_sums *sums = context;
  const ktm_kernel_model model = ktm_model_channel(sums->model, job->channel);
  for (uint32_t done = 0; done < result->sums.survivors; done += TRACE_GROUP) {
    const uint32_t left = result->sums.survivors - done;
    const uint32_t count = left < TRACE_GROUP ? left : TRACE_GROUP;
    ktm_trace traces[TRACE_GROUP];
    ktm_model_loops(sums->model)
        ->trace(model, job->stream, result->survivors + done, count, traces);
    for (uint32_t i = 0; i < count; i++)
      add_survivor(sums, &result->survivors[done + i], &traces[i], job->channel);
  }
  return ktm_check_weight(sums->sum2, model.channel->partons, error);
}

/* At the optimum each bin's share of the moment equals its share of the candidates. `noise`, the
 * size of one entry, damps the change where entries are few. */
static double improved_share(double share, double moment, double total, double noise,
                             double least) {
  return fmax(least, share * pow((moment + noise) / (share * total + noise), 0.25));
}

static void adapt(const round_sums *sums, double least, ktm_channel *channel) {
  const double noise = 0.5 * sums->moment2 / sums->moment;
  for (int axis = 0; axis < KTM_AXES; axis++) {
    const double *moments = &sums->cell[axis * KTM_AXIS_BINS];
    double total = 0, shares[KTM_AXIS_BINS];
    for (int bin = 0; bin < KTM_AXIS_BINS; bin++)
      total += moments[bin];
    if (total == 0) continue;
    for (int bin = 0; bin < KTM_AXIS_BINS; bin++)
      shares[bin] = improved_share(ktm_cell_share(channel, axis * KTM_AXIS_BINS + bin),
                                   moments[bin], total, noise, least);
    ktm_set_axis(channel, axis, shares);
  }
}

/* Draws at least `candidates`, and more while too few survive. */
static ktm_status train_round(ktm_channel_sampler *sampler, ktm_model *model, int channel,
                              double candidates, bool is_last, ktm_channel_profile *profile,
                              ktm_error *error) {
  round_sums sums = {.model = model, .unit = profile->threshold};
  const bool first_round = profile->mean == 0;
  ktm_sampling_request request = {.channel = channel,
                                  .candidates = (uint64_t)candidates,
                                  .screen_threshold = first_round ? 1e-300 : profile->threshold,
                                  .survival = first_round ? 1 : profile->survival,
                                  .training = true,
                                  .read = read_survivors,
                                  .context = &sums};
  double drawn = 0;
  do {
    KTM_TRY(ktm_channel_sampler_run(sampler, &request, error));
    drawn += (double)request.candidates;
    request.candidates = (uint64_t)(drawn / 2);
  } while (drawn < (sums.survivors == 0 && first_round
                        ? search_limit
                        : (sums.survivors < FEWEST_SURVIVORS ? 3 * candidates : 0)));
  if (sums.survivors == 0) return KTM_OK;

  adapt(&sums, is_last ? least_share : least_training_share, &model->channel[channel]);
  profile->mean = sums.unit * sums.sum / drawn;
  profile->threshold = sums.unit * sums.sum2 / sums.sum;
  profile->survival = first_round ? profile->mean / profile->threshold : sums.survivors / drawn;
  profile->variance = fmax(0, drawn * sums.screened2 / square(sums.sum) - 1);
  return KTM_OK;
}

static int find_channel(const ktm_model *model, int initial_state, int partons, int pairs) {
  for (int c = 0; c < model->channel_count; c++)
    if (model->channel[c].initial_state == initial_state && model->channel[c].partons == partons &&
        model->channel[c].pairs == pairs)
      return c;
  return -1;
}

/* Starts from the tables of simpler channels. Returns false if there are none. */
static bool inherit(ktm_model *model, int c) {
  ktm_channel *channel = &model->channel[c];
  const int fewer_pairs =
      find_channel(model, channel->initial_state, channel->partons, channel->pairs - 1);
  const int fewer_partons =
      find_channel(model, channel->initial_state, channel->partons - 1, channel->pairs);
  if (fewer_pairs >= 0) ktm_inherit_axes(channel, &model->channel[fewer_pairs]);
  if (fewer_partons >= 0) ktm_inherit_axes(channel, &model->channel[fewer_partons]);
  return fewer_pairs >= 0 || fewer_partons >= 0;
}

/* The channel's share of the events of all channels so far. */
static double share_so_far(int c, const double *importance, const ktm_channel_profile *profiles) {
  if (!importance) return 0.05;
  double total = 0;
  for (int other = 0; other <= c; other++)
    total += importance[other] * profiles[other].mean;
  return total > 0 ? importance[c] * profiles[c].mean / total : 0;
}

static ktm_status train_channel(ktm_channel_sampler *sampler, ktm_model *model, int c,
                                const double *importance, bool is_trained,
                                ktm_channel_profile *profiles, ktm_error *error) {
  if (is_trained && profiles[c].mean == 0) return KTM_OK;
  profiles[c] = (ktm_channel_profile){0};
  const ktm_channel_spec *spec = &model->spec[c];
  if (spec->empty_without >= 0 && profiles[spec->empty_without].mean == 0) return KTM_OK;
  const int steps = ktm_model_emissions(model, c);
  const bool has_start = is_trained || inherit(model, c) || steps == 0;
  const int rounds = has_start ? INHERITED_ROUNDS : FRESH_ROUNDS;
  double size = 140 + 420 * square(steps + spec->adapts_initial_state);
  for (int round = 0; round < rounds; round++) {
    const double effort = 1 + 6 * sqrt(share_so_far(c, importance, profiles));
    KTM_TRY(ktm_channel_sampler_refresh(sampler, error));
    KTM_TRY(train_round(sampler, model, c, 64 * ceil(size * effort / 64 + 1e-6),
                        round + 1 == rounds, &profiles[c], error));
    if (profiles[c].mean == 0) break;
    size *= growth;
  }
  return KTM_OK;
}

ktm_status ktm_train(ktm_channel_sampler *sampler, ktm_model *model, const double *importance,
                     ktm_channel_profile *profiles, ktm_error *error) {
  for (int c = 0; c < model->channel_count; c++)
    KTM_TRY(train_channel(sampler, model, c, importance, false, profiles, error));
  return ktm_channel_sampler_refresh(sampler, error);
}

ktm_status ktm_retrain(ktm_channel_sampler *sampler, ktm_model *model, const double *importance,
                       ktm_channel_profile *profiles, ktm_error *error) {
  for (int c = 0; c < model->channel_count; c++)
    KTM_TRY(train_channel(sampler, model, c, importance, true, profiles, error));
  return ktm_channel_sampler_refresh(sampler, error);
}
