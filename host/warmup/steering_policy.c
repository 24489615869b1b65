#include "host/warmup/steering_policy.h"

#include "host/warmup/coarse.h"
#include "kernels/pipeline/pass_chance.h"

static const double misfit_penalty = 3;
/* The part of the siblings that may come of splitting hard events above the maximum. */
static const double splitting_part = 0.5;
/* States are ranked by their worth: the chance to pass, over the cost in showers. */
enum { BINS_PER_E = 8, WORTH_BINS = 48 * BINS_PER_E, BISECTIONS = 9 };

// NOLINTBEGIN(bugprone-macro-parentheses): the state is declared here
#define FOR_EACH_STATE(state, problem)                                                             \
  for (const ktm_pass_sample *sample = (problem)->samples;                                         \
       sample <= (problem)->samples + KTM_MAX_PARTONS; sample++)                                   \
    for (const ktm_tried_state *state = ktm_first_state(sample);                                   \
         state && state < ktm_first_state(sample) + ktm_state_count(sample); state++)
// NOLINTEND(bugprone-macro-parentheses)

static double cost_in_showers(const ktm_steering_problem *problem, int channel) {
  const double most_showers = problem->reshower_share > 0 ? KTM_MOST_SHOWERS : 1;
  return problem->importance[channel] *
         (1 + problem->state_seconds[channel] / (most_showers * problem->shower_seconds));
}

/* Every event that survives a roulette counts as overweight, so it is played only on the states of
 * least worth, and there hard. The rate that costs least for its variance is the root of the worth.
 */
static void choose_roulette(const ktm_steering_problem *problem, ktm_steering_policy *policies) {
  double fitted[WORTH_BINS] = {0}, seen[WORTH_BINS] = {0}, largest[WORTH_BINS] = {0}, total = 0,
         least_cost = INFINITY;
  FOR_EACH_STATE (state, problem)
    least_cost = fmin(least_cost, cost_in_showers(problem, state->channel));
  FOR_EACH_STATE (state, problem) {
    const double worth = state->chance * least_cost / cost_in_showers(problem, state->channel);
    const int bin = (int)fmin(-BINS_PER_E * log(worth), WORTH_BINS - 1);
    fitted[bin] += state->pb * state->chance;
    seen[bin] += state->pb * state->passes / state->showers;
    largest[bin] = fmax(largest[bin], state->pb * state->passes / state->showers);
    total += state->pb * state->chance;
  }
  /* The fit may fail in a tail. What passes there beyond it, but for one state that may be a fluke,
   * counts several times: such states are few, and their sum is more often too low than too high.
   */
  double fitted_below = 0, seen_below = 0, fluke = 0, variance = 1e-100 * total;
  int edge = WORTH_BINS;
  for (; edge > 0; edge--) {
    fitted_below += fitted[edge - 1];
    seen_below += seen[edge - 1];
    fluke = fmax(fluke, largest[edge - 1]);
    const double misfit = fmax(seen_below - fluke - fitted_below, 0);
    if (fitted_below + misfit_penalty * misfit > problem->roulette.overweight * total) break;
    variance += fitted[edge - 1] * exp((edge - 0.5) / (2 * BINS_PER_E));
  }
  const double below = exp(-(double)edge / BINS_PER_E);
  /* A region that seems empty may not be, so its upper end weighs no more than a full one would. */
  const double scale =
      fmin(square(problem->roulette.variance * total / variance),
           below * square(problem->roulette.variance / problem->roulette.overweight));
  for (int c = 0; c < KTM_MAX_CHANNELS; c++) {
    const double cost = cost_in_showers(problem, c) / least_cost;
    policies[c].roulette_below = ktm_constant_of(ktm_coarse(below * cost, 6));
    policies[c].roulette_scale = ktm_constant_of(ktm_coarse(fmax(scale * cost, 1e-30), 4));
  }
}

static void spare_multiplicities(const ktm_steering_problem *problem,
                                 ktm_steering_policy *policies) {
  double passes[KTM_MAX_PARTONS + 1] = {0};
  FOR_EACH_STATE (state, problem)
    passes[sample - problem->samples] += state->passes;
  FOR_EACH_STATE (state, problem)
    if (passes[sample - problem->samples] >= problem->roulette.sparing_passes)
      policies[state->channel].roulette_below = ktm_constant_of(0);
}

/* For a given share of siblings, the least time has showers in proportion to the root of a state's
 * cost over its chance. */
static void set_reshowering(const ktm_steering_problem *problem, double level,
                            ktm_steering_policy *policies) {
  for (int c = 0; c < KTM_MAX_CHANNELS; c++) {
    const double chance = level * sqrt(problem->state_seconds[c] / problem->shower_seconds);
    policies[c].reshower_below = ktm_constant_of(ktm_coarse(fmin(fmax(chance, 1e-30), 1), 6));
  }
}

/* Unlike the square of the fitted chance, it shows what the features do not, such as the angle to
 * the beam. */
static double chance_of_two_passes(const ktm_tried_state *state) {
  const double passes = fmin(state->passes, state->showers);
  return passes * fmax(passes - 1, 0) / (state->showers * (state->showers - 1.0));
}

/* Of the events that pass. */
static double sibling_share(const ktm_steering_problem *problem,
                            const ktm_steering_policy *policies) {
  double fitted = 0, seen = 0, events = 0;
  FOR_EACH_STATE (state, problem) {
    const ktm_steered_rates rates = steered_rates(&policies[state->channel], state->chance);
    const double showers = rates.showers / rates.states, whole = floor(showers);
    const double pairs = state->events * rates.states * whole * (2 * showers - whole - 1);
    fitted += pairs * square(state->chance);
    seen += pairs * chance_of_two_passes(state);
    events += state->events * rates.showers * state->chance;
  }
  return fmax(fitted, seen) / events;
}

static void choose_reshowering(const ktm_steering_problem *problem, ktm_steering_policy *policies) {
  double low = log(1e-6), high = 0;
  for (int step = 0; step < BISECTIONS && problem->reshower_share > 0; step++) {
    const double middle = (low + high) / 2;
    set_reshowering(problem, exp(middle), policies);
    *(sibling_share(problem, policies) > (1 - splitting_part) * problem->reshower_share ? &high
                                                                                        : &low) =
        middle;
  }
  set_reshowering(problem, low > log(1e-6) ? exp(low) : 0, policies);
}

/* Splitting an event of weight w adds about 1.5 (w - 1) siblings for each pass that it would have
 * had. A channel gets the share of them that it has of the time for hard events. */
static void allow_splitting(const ktm_steering_problem *problem,
                            const ktm_steering_policy *policies, ktm_steering_outlook *outlook) {
  double siblings[KTM_MAX_CHANNELS] = {0}, all_seconds = 0, events = 0;
  for (int c = 0; c < KTM_MAX_CHANNELS; c++)
    all_seconds += outlook->state_seconds[c];
  FOR_EACH_STATE (state, problem) {
    const ktm_steered_rates rates = steered_rates(&policies[state->channel], state->chance);
    siblings[state->channel] += 1.5 * state->events * square(rates.showers) / rates.states *
                                (square(state->chance) + chance_of_two_passes(state)) / 2;
    events += state->events * rates.showers * state->chance;
  }
  const double allowed = splitting_part * problem->reshower_share * events / all_seconds;
  for (int c = 0; c < KTM_MAX_CHANNELS; c++)
    if (siblings[c] > 0)
      outlook->mean_excess[c] =
          ktm_coarse(fmin(allowed * outlook->state_seconds[c] / siblings[c], 0.3), 3);
}

void ktm_choose_steering(const ktm_steering_problem *problem,
                         ktm_steering_policy policies[KTM_MAX_CHANNELS],
                         ktm_steering_outlook *outlook) {
  choose_roulette(problem, policies);
  spare_multiplicities(problem, policies);
  choose_reshowering(problem, policies);
  *outlook = (ktm_steering_outlook){0};
  double steered = 0, plain = 0;
  FOR_EACH_STATE (state, problem) {
    const int c = state->channel;
    const ktm_steered_rates rates = steered_rates(&policies[c], state->chance);
    const double seconds = state->events * rates.states * problem->state_seconds[c];
    outlook->state_seconds[c] += seconds;
    outlook->plain_states[c] += state->events;
    outlook->states[c] += state->events * rates.states;
    outlook->passing[c] += state->events * state->chance;
    outlook->showers += state->events * rates.showers;
    outlook->showered_pb += state->pb * rates.showers;
    steered += seconds + state->events * rates.showers * problem->shower_seconds;
    plain += state->events * (problem->state_seconds[c] + problem->shower_seconds);
  }
  outlook->gain = plain / steered;
  allow_splitting(problem, policies, outlook);
}
