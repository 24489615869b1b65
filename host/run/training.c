#include "host/run/training.h"

#include "host/base/error.h"
#include "host/model/channel.h"
#include "kernels/cpu/pipeline.h"

#include <stdlib.h>

enum { ROUNDS = 5, TRACE_GROUP = 256, FEWEST_SURVIVORS = 100 };
/* A channel in which none of this many candidates passes the cut has no phase space. */
static const double search_limit = 2e5;
/* The tables minimise the mean of this power of the weight. Unweighting pays for the tail, so it is
 * above the 2 that would give the least variance. */
static const double power = 2.5;
/* No bin or choice gets less, so that no region can be starved by a fluctuation. */
static const double least_share = 1e-3;

/* The sums of one round in one channel. */
typedef struct {
  const ktm_model *model;
  double unit; /* of the weights, so that their powers stay in range */
  double survivors, sum, sum2, screened2, moment, moment2;
  double cell[KTM_CELLS], split[KTM_SPLIT_CHOICES][2];
} round_sums;

static void add_survivor(round_sums *sums, const ktm_survivor *survivor, const ktm_trace *trace,
                         const ktm_kernel_model model) {
  if (sums->unit == 0) sums->unit = survivor->estimate;
  const double w = survivor->estimate / sums->unit, count = 1 / survivor->chance;
  const double moment = count * pow(w, power);
  sums->survivors++;
  sums->sum += count * w;
  sums->sum2 += count * w * w;
  sums->screened2 += square(count * w);
  sums->moment += moment;
  sums->moment2 += moment * moment;
  const int steps = model.channel->partons - 2;
  for (int i = 0; i < 2 * steps + model.process->isr; i++)
    sums->cell[trace->axis_cell[i]] += moment;
  for (int step = 0, splittings = 0; step < steps; splittings += trace->split[step++])
    sums->split[step * KTM_MAX_PAIRS + splittings][trace->split[step]] += moment;
}

static ktm_status read_survivors(void *context, const ktm_job *job, const ktm_job_result *result,
                                 ktm_error *error) {
  static ktm_trace_loop *const trace_loops[] = KTM_ADDRESS_FOR_EACH_ISA(ktm_trace_survivors);
  round_sums *sums = context;
  const ktm_kernel_model model = ktm_model_channel(sums->model, job->channel);
  for (uint32_t done = 0; done < result->sums.survivors; done += TRACE_GROUP) {
    const uint32_t left = result->sums.survivors - done;
    const uint32_t count = left < TRACE_GROUP ? left : TRACE_GROUP;
    ktm_trace traces[TRACE_GROUP];
    trace_loops[sums->model->isa](model, job->stream, result->survivors + done, count, traces);
    for (uint32_t i = 0; i < count; i++)
      add_survivor(sums, &result->survivors[done + i], &traces[i], model);
  }
  if (!isfinite(sums->sum2))
    return ktm_fail(error, KTM_FAILED, "a %d-parton weight is not finite", model.channel->partons);
  return KTM_OK;
}

/* At the optimum each bin's share of the moment equals its share of the candidates. `noise`, the
 * size of one entry, damps the change where entries are few. */
static double improved_share(double share, double moment, double total, double noise) {
  return fmax(least_share, share * pow((moment + noise) / (share * total + noise), 1 / power));
}

static void adapt(const round_sums *sums, ktm_channel *channel) {
  const double noise = 0.5 * sums->moment2 / sums->moment;
  for (int axis = 0; axis < KTM_AXES; axis++) {
    const double *moments = &sums->cell[axis * KTM_AXIS_BINS];
    double total = 0, shares[KTM_AXIS_BINS];
    for (int bin = 0; bin < KTM_AXIS_BINS; bin++)
      total += moments[bin];
    if (total == 0) continue;
    for (int bin = 0; bin < KTM_AXIS_BINS; bin++)
      shares[bin] = improved_share(ktm_cell_share(channel, axis * KTM_AXIS_BINS + bin),
                                   moments[bin], total, noise);
    ktm_set_axis(channel, axis, shares);
  }
  for (int i = 0; i < KTM_SPLIT_CHOICES; i++) {
    const double share = channel->split_share[i].value, *moments = sums->split[i];
    if (share == 0 || share == 1) continue;
    double emit = improved_share(1 - share, moments[0], moments[0] + moments[1], noise);
    double split = improved_share(share, moments[1], moments[0] + moments[1], noise);
    channel->split_share[i] = ktm_constant_of(split / (emit + split));
  }
}

/* Draws at least `candidates`, and more while too few survive. */
static ktm_status train_channel(ktm_survey *survey, ktm_model *model, int channel,
                                double candidates, ktm_channel_profile *profile, ktm_error *error) {
  round_sums sums = {.model = model, .unit = profile->threshold};
  const bool first_round = profile->mean == 0;
  ktm_survey_request request = {.channel = channel,
                                .candidates = (uint64_t)candidates,
                                .screen_threshold = first_round ? 1e-300 : profile->threshold,
                                .survival = first_round ? 1 : profile->survival,
                                .training = true,
                                .read = read_survivors,
                                .context = &sums};
  double drawn = 0;
  do {
    KTM_TRY(ktm_survey_run(survey, &request, error));
    drawn += (double)request.candidates;
    request.candidates = (uint64_t)(drawn / 2);
  } while (sums.survivors < FEWEST_SURVIVORS && drawn < search_limit);
  if (sums.survivors == 0) return KTM_OK;

  adapt(&sums, &model->channel[channel]);
  profile->mean = sums.unit * sums.sum / drawn;
  profile->threshold = sums.unit * sums.sum2 / sums.sum;
  profile->survival = first_round ? profile->mean / profile->threshold : sums.survivors / drawn;
  profile->variance = fmax(0, drawn * sums.screened2 / square(sums.sum) - 1);
  return KTM_OK;
}

/* Each channel's share of the time that a run would spend on candidates. */
static void share_effort(const ktm_model *model, const double *importance,
                         const ktm_channel_profile *profiles, double *shares) {
  double total = 0;
  for (int c = 0; c < model->channel_count; c++) {
    shares[c] =
        importance ? importance[c] * profiles[c].threshold * ktm_candidate_cost(model, c) : 1;
    total += shares[c];
  }
  for (int c = 0; c < model->channel_count; c++)
    shares[c] = total > 0 ? shares[c] / total : 0;
}

ktm_status ktm_train(ktm_survey *survey, ktm_model *model, const double *importance,
                     ktm_channel_profile *profiles, ktm_error *error) {
  memset(profiles, 0, (size_t)model->channel_count * sizeof *profiles);
  for (int round = 0; round < ROUNDS; round++) {
    double shares[KTM_MAX_CHANNELS];
    share_effort(model, importance, profiles, shares);
    for (int c = 0; c < model->channel_count; c++) {
      if (round > 0 && profiles[c].mean == 0) continue;
      const int steps = model->channel[c].partons - 2 + model->process.isr;
      const double size = (100 + 250 * steps * steps) * (1 + 8 * sqrt(shares[c]));
      KTM_TRY(train_channel(survey, model, c, 64 * ceil(size * pow(1.4, round) / 64), &profiles[c],
                            error));
    }
    KTM_TRY(ktm_survey_refresh(survey, error));
  }
  return KTM_OK;
}
