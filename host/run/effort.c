#include "host/run/effort.h"

static const double default_error = 1e-3, default_seconds = 0.5;
/* Survivors that should lie beyond a multiplicity's maximum; and survivors of one channel. */
static const double tail_points = 3, wanted_points = 400, fewest_points = 32;
/* A channel that stands alone is measured to this multiple of the wanted error, in this time. */
static const double channel_error_ratio = 20, channel_seconds = 0.05;

static double integration_cost(const ktm_effort *effort, int c) {
  return ktm_candidate_cost(effort->model, c) +
         effort->profile[c].survival * ktm_survivor_cost(effort->model, c);
}

/* The spread of one candidate's weight, in pb. The amplitude adds to that of the estimate. */
static double spread(const ktm_effort *effort, int c) {
  const ktm_channel_profile *profile = &effort->profile[c];
  const double steps = effort->model->channel[c].partons - 2;
  return profile->mean * sqrt((1 + profile->variance) * (1 + 0.03 * steps * steps) - 1);
}

typedef struct {
  double events, time;
} run_share;

/* What channel c, or else all channels with its number of partons, take of the run. */
static run_share share_of_run(const ktm_effort *effort, int c, bool whole_multiplicity) {
  run_share own = {0}, total = {0};
  for (int other = 0; other < effort->model->channel_count; other++) {
    const double events = effort->importance[other] * effort->profile[other].mean;
    const double time = effort->importance[other] * effort->profile[other].threshold *
                        ktm_candidate_cost(effort->model, other) *
                        (effort->model->channel[other].partons - 1.9);
    total = (run_share){total.events + events, total.time + time};
    if (other == c || (whole_multiplicity &&
                       effort->model->channel[other].partons == effort->model->channel[c].partons))
      own = (run_share){own.events + events, own.time + time};
  }
  return (run_share){own.events / total.events, own.time / total.time};
}

/* The run promises under 1e-3 of its cross section in overweight events, and aims lower to allow
 * for noise. The allowance goes where it saves most time, so rare multiplicities may have up to 1%
 * of their own. */
double ktm_allowed_overweight(const ktm_effort *effort, int c) {
  const run_share share = share_of_run(effort, c, true);
  return fmin(fmax(4e-4 * share.time / share.events, 3e-4), 1e-2);
}

/* Enough candidates to see the tail of the weights, as far as the channel is worth the time. */
static double candidates_for_tail(const ktm_effort *effort, int c) {
  const double share = share_of_run(effort, c, false).events,
               survival = effort->profile[c].survival;
  const double part = share / share_of_run(effort, c, true).events;
  const double wanted = fmax(wanted_points, tail_points * part / ktm_allowed_overweight(effort, c));
  const double seconds = fmax(0.008 + 1.5 * share + 0.3 * sqrt(share),
                              fewest_points * ktm_survivor_cost(effort->model, c));
  return fmin(wanted / survival, seconds / integration_cost(effort, c));
}

static double wanted_error(const ktm_effort *effort) {
  return effort->wanted_error > 0 ? effort->wanted_error : default_error;
}

/* The cheapest way to the wanted error gives each channel spread / sqrt(cost) candidates. The sum
 * is the cross section, or with `of_events` the rate of events, in which an enhanced channel counts
 * for more. */
static double candidates_for_sum(const ktm_effort *effort, int c, bool of_events) {
  double total = 0, work = 0;
  for (int other = 0; other < effort->model->channel_count; other++) {
    const double factor = of_events ? effort->importance[other] : 1;
    total += factor * effort->profile[other].mean;
    work += factor * spread(effort, other) * sqrt(integration_cost(effort, other));
  }
  if (work == 0) return 0;
  double scale = work / square(wanted_error(effort) * total);
  if (effort->wanted_error == 0) scale = fmin(scale, default_seconds / work);
  if (of_events) scale *= effort->importance[c];
  return scale * spread(effort, c) / sqrt(integration_cost(effort, c));
}

static double candidates_for_itself(const ktm_effort *effort, int c) {
  const double error = channel_error_ratio * wanted_error(effort) * effort->profile[c].mean;
  return fmin(square(spread(effort, c) / error), channel_seconds / integration_cost(effort, c));
}

uint64_t ktm_candidates_to_integrate(const ktm_effort *effort, int c) {
  double candidates =
      fmax(candidates_for_sum(effort, c, false), candidates_for_sum(effort, c, true));
  candidates = fmax(candidates, candidates_for_tail(effort, c));
  if (effort->stands_alone) candidates = fmax(candidates, candidates_for_itself(effort, c));
  return 64 * (uint64_t)(candidates / 64 + 1.001);
}
