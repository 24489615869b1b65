#include "host/warmup/candidate_budget.h"

static const double default_error = 1e-3, default_seconds = 0.5;
/* Survivors that should lie beyond a multiplicity's maximum; and survivors of one channel. */
static const double tail_points = 3, wanted_points = 400, fewest_points = 32;
/* A survey draws up to so many times the candidates, since an event takes about so many survivors.
 */
static const double survey_depth = 20, survivors_per_event = 8;
static const double rough_points = 10000;
/* A channel that stands alone is measured to this multiple of the wanted error, in this time. */
static const double channel_error_ratio = 20, channel_seconds = 0.05;

static double integration_cost(const ktm_candidate_budget *budget, int c) {
  return ktm_integration_cost(budget->model, c, budget->profile[c].survival);
}

/* The spread of one candidate's weight, in pb. The amplitude adds to that of the estimate. */
static double spread(const ktm_candidate_budget *budget, int c) {
  const ktm_channel_profile *profile = &budget->profile[c];
  const double steps = ktm_model_emissions(budget->model, c);
  return profile->mean * sqrt((1 + profile->variance) * (1 + 0.03 * steps * steps) - 1);
}

typedef struct {
  double events, time;
} run_share;

/* What channel c, or else all channels with its number of partons, take of the run. */
static run_share share_of_run(const ktm_candidate_budget *budget, int c, bool whole_multiplicity) {
  run_share own = {0}, total = {0};
  const double costless_partons = budget->model->process->born_partons - 0.1;
  for (int other = 0; other < budget->model->channel_count; other++) {
    const double events =
        budget->importance[other] * budget->profile[other].mean * budget->pass_share[other];
    const double time = budget->importance[other] * budget->profile[other].threshold *
                        ktm_candidate_cost(budget->model, other) *
                        (budget->model->channel[other].partons - costless_partons);
    total = (run_share){total.events + events, total.time + time};
    if (other == c || (whole_multiplicity &&
                       budget->model->channel[other].partons == budget->model->channel[c].partons))
      own = (run_share){own.events + events, own.time + time};
  }
  return (run_share){own.events / total.events, own.time / total.time};
}

/* The run promises under 1e-3 of its cross section in overweight events, and aims lower to allow
 * for noise. The allowance goes where it saves most time, so rare multiplicities may have up to 1%
 * of their own. */
double ktm_allowed_overweight(const ktm_candidate_budget *budget, int c) {
  const run_share share = share_of_run(budget, c, true);
  return fmin(fmax(4e-4 * share.time / share.events, 3e-4), 1e-2);
}

/* Enough candidates to see the tail of the weights, if each survivor were an event. */
static double wanted_for_tail(const ktm_candidate_budget *budget, int c) {
  const double part = share_of_run(budget, c, false).events / share_of_run(budget, c, true).events;
  return fmax(wanted_points, tail_points * part / ktm_allowed_overweight(budget, c)) /
         budget->profile[c].survival;
}

/* What the channel's tail is worth. */
static double seconds_for_tail(const ktm_candidate_budget *budget, int c) {
  const double share = share_of_run(budget, c, false).events;
  return 0.008 + 1.5 * share + 0.3 * sqrt(share);
}

static double candidates_for_tail(const ktm_candidate_budget *budget, int c) {
  const double left_by_survey = budget->model->chain_plan[c] ? 0.5 : 1;
  const double seconds = fmax(left_by_survey * seconds_for_tail(budget, c),
                              fewest_points * ktm_survivor_cost(budget->model, c));
  return fmin(wanted_for_tail(budget, c), seconds / integration_cost(budget, c));
}

static double wanted_error(const ktm_candidate_budget *budget) {
  return budget->wanted_error > 0 ? budget->wanted_error : default_error;
}

/* The cheapest way to the wanted error gives each channel spread / sqrt(cost) candidates. The sum
 * is the cross section, or with `of_events` the rate of events, in which an enhanced channel counts
 * for more. */
static double candidates_for_sum(const ktm_candidate_budget *budget, int c, bool of_events) {
  double total = 0, work = 0;
  for (int other = 0; other < budget->model->channel_count; other++) {
    const double factor = of_events ? budget->importance[other] : 1;
    total += factor * budget->profile[other].mean;
    work += factor * spread(budget, other) * sqrt(integration_cost(budget, other));
  }
  if (work == 0) return 0;
  double scale = work / square(wanted_error(budget) * total);
  if (budget->wanted_error == 0) scale = fmin(scale, default_seconds / work);
  if (of_events) scale *= budget->importance[c];
  return scale * spread(budget, c) / sqrt(integration_cost(budget, c));
}

static double candidates_for_itself(const ktm_candidate_budget *budget, int c) {
  const double error = channel_error_ratio * wanted_error(budget) * budget->profile[c].mean;
  return fmin(square(spread(budget, c) / error), channel_seconds / integration_cost(budget, c));
}

static uint64_t rounded_up(double candidates) {
  return 64 * (uint64_t)(candidates / 64 + 1.001);
}

uint64_t ktm_candidates_to_integrate(const ktm_candidate_budget *budget, int c) {
  double candidates =
      fmax(candidates_for_sum(budget, c, false), candidates_for_sum(budget, c, true));
  candidates = fmax(candidates, candidates_for_tail(budget, c));
  if (budget->stands_alone) candidates = fmax(candidates, candidates_for_itself(budget, c));
  return rounded_up(candidates);
}

uint64_t ktm_rough_candidates(const ktm_candidate_budget *budget, int c) {
  const double seconds =
      fmax(0.2 * seconds_for_tail(budget, c), fewest_points * ktm_survivor_cost(budget->model, c));
  return rounded_up(
      fmin(rough_points / budget->profile[c].survival, seconds / integration_cost(budget, c)));
}

uint64_t ktm_candidates_to_survey(const ktm_candidate_budget *budget, int c) {
  if (!budget->model->chain_plan[c]) return 0;
  const double cost = ktm_candidate_cost(budget->model, c) +
                      budget->profile[c].survival * ktm_refinement_cost(budget->model, c);
  const double depth = 1 + survey_depth * share_of_run(budget, c, true).events;
  const double candidates =
      fmin(depth * wanted_for_tail(budget, c), seconds_for_tail(budget, c) / cost);
  return candidates > 2 * (double)ktm_candidates_to_integrate(budget, c) ? rounded_up(candidates)
                                                                         : 0;
}

/* A fit that must reach beyond its last points falls short. Aiming further out costs candidates,
 * but no exact amplitudes. */
double ktm_surveyed_overweight(const ktm_candidate_budget *budget, int c) {
  const double allowed = ktm_allowed_overweight(budget, c);
  const double points_beyond = allowed * (double)ktm_candidates_to_survey(budget, c) *
                               budget->profile[c].survival / survivors_per_event;
  return allowed * fmax(0.25, points_beyond / (points_beyond + 3));
}
