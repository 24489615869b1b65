/* The refinement may change what an event costs, and nothing else. */
#include "host/backend/backend.h"
#include "host/merging/weighting.h"
#include "host/warmup/training.h"
#include "kernels/process/ee/steps.h"
#include "tests/support/settings.h"
#include "tests/support/statistics.h"

#include "kernels/pipeline/refinement.h"

#include <criterion/criterion.h>

#define ASSERT_OK(call)                                                                            \
  do {                                                                                             \
    ktm_error error;                                                                               \
    cr_assert((call) == KTM_OK, "%s", error.message);                                              \
  } while (0)

typedef struct {
  ktm_settings *settings;
  ktm_weighting *weighting;
  ktm_model *model;
  ktm_backend *backend;
  ktm_queue *queue;
  ktm_channel_profile profile[KTM_MAX_CHANNELS];
} trained_model;

static trained_model train(const char *flags) {
  trained_model self = {.settings = resolved_settings(KTM_COMMAND_RUN, "%s", flags)};
  ASSERT_OK(ktm_weighting_alloc(self.settings, NULL, &self.weighting, &error));
  ASSERT_OK(ktm_model_alloc(self.settings, ktm_weighting_tables(self.weighting),
                            KTM_HOLD_SHOWER_MASSES, &self.model, &error));
  ASSERT_OK(ktm_cpu_backend_open(self.model, &self.backend, &error));
  ktm_channel_sampler *sampler;
  ASSERT_OK(ktm_channel_sampler_alloc(self.backend, self.model, 1, 1, NULL, &sampler, &error));
  ASSERT_OK(ktm_train(sampler, self.model, NULL, self.profile, &error));
  ktm_channel_sampler_free(sampler);
  ASSERT_OK(self.backend->methods->queue_alloc(self.backend, 0, (ktm_queue_size){2, 1024},
                                               &self.queue, &error));
  return self;
}

static void release(trained_model *self) {
  self->backend->methods->queue_free(self->queue);
  ktm_backend_free(self->backend);
  ktm_model_free(self->model);
  ktm_weighting_free(self->weighting);
  ktm_settings_free(self->settings);
}

/* The same candidates without and with a refinement that keeps about a third. */
static const ktm_job_result *run_pair(trained_model *self, int c, double survivors) {
  const ktm_channel_profile *profile = &self->profile[c];
  const ktm_job plain = {.stream = ktm_stream_of(1, KTM_PURPOSE_EVENTS, 0, 0, (unsigned)c),
                         .screen_threshold = ktm_constant_of(profile->threshold),
                         .candidates = (uint32_t)(survivors / profile->survival),
                         .channel = (uint8_t)c,
                         .single = self->settings->sampling.precision == KTM_PRECISION_MIXED};
  ktm_job jobs[] = {plain, plain};
  jobs[1].refine_threshold = 4 * profile->threshold;
  const ktm_job_result *results;
  ASSERT_OK(self->backend->methods->submit(self->queue, jobs, 2, &error));
  ASSERT_OK(self->backend->methods->collect(self->queue, &results, &error));
  return results;
}

enum { BINS = 8 };

/* By what the leading-colour amplitude sees and the estimate does not, and by hardness. */
static int bin_of(const ktm_hard_event *event) {
  const ktm_momentum quark = event->momentum[0], next = event->momentum[1];
  return (quark.pz > 0) + 2 * (fabs(next.pz) > next.e / 2) + 4 * (quark.e > event->energy / 4);
}

/* The roulette is the only difference between the two, so each bin's variance is that of its bets.
 */
static double chi_square_of(const ktm_job_result pair[2]) {
  const ktm_hard_event *kept = pair[1].events, *const end = kept + pair[1].sums.accepted;
  double difference[BINS] = {0}, variance[BINS] = {0}, chi_square = 0;
  for (uint32_t i = 0; i < pair[0].sums.accepted; i++) {
    const ktm_hard_event *plain = &pair[0].events[i];
    const bool was_kept = kept < end && kept->candidate == plain->candidate;
    const double change = (was_kept ? kept++->weight : 0) - plain->weight;
    difference[bin_of(plain)] += change;
    variance[bin_of(plain)] += square(change);
  }
  cr_expect(kept == end, "the refined events are some of the others, in their order");
  for (int bin = 0; bin < BINS; bin++)
    chi_square += square(difference[bin]) / variance[bin];
  return chi_square;
}

static void expect_same_distributions(const char *flags, double survivors) {
  trained_model self = train(flags);
  double chi_square = 0;
  for (int c = 0; c < self.model->channel_count; c++) {
    cr_assert(self.model->chain_plan[c]);
    const ktm_job_result *pair = run_pair(&self, c, survivors);
    const ktm_job_sums plain = pair[0].sums, refined = pair[1].sums;
    cr_expect(plain.dropped == 0 && refined.survivors == plain.survivors);
    cr_expect_gt(refined.dropped, refined.survivors / 3);
    cr_expect_eq(refined.accepted, refined.survivors - refined.dropped,
                 "no exact amplitude goes to a state that fails the cut");
    cr_expect_lt(fabs(refined.weight - plain.weight), 4 * sqrt(refined.weight2 - plain.weight2));
    chi_square += chi_square_of(pair);
  }
  expect_sound_chi_square(chi_square, BINS * self.model->channel_count);
  release(&self);
}

Test(refinement, keeps_the_distributions_of_six_partons) {
  expect_same_distributions("--min-partons 6 --scheme ckkw", 20000);
}

Test(refinement, keeps_them_with_masses_radiation_an_enhancement_and_mixed_precision) {
  expect_same_distributions(
      "--min-partons 5 --max-partons 5 --massive-quarks b,c --energy 240 --isr "
      "--polarisation -0.8,0.3 --y-ini 1e-4 --enhance softest=2 --precision mixed",
      20000);
}

Test(refinement, keeps_what_it_cannot_judge_and_drops_what_fails_the_cut) {
  const ktm_job job = {.refine_threshold = 1e30};
  const ktm_mask alive = lane_true();
  cr_expect(refine_survivor(&job, 0, alive, 0, 1e-4, 1).survives, "no estimate");
  cr_expect(refine_survivor(&job, 0, alive, 1, 1, NAN).survives, "no amplitude");
  cr_expect_not(refine_survivor(&job, 0, lane_not(alive), 0, 1e-4, NAN).survives);
  cr_expect_gt(refine_survivor(&job, 0, alive, 1, 1, 0).chance, 0);
}
