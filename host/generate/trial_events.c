#include "host/generate/trial_events.h"

#include "host/base/error.h"
#include "host/generate/sub_batch.h"

/* Runs never reach the batch indices that the trials count down from. */
static const uint64_t last_batch = ((uint64_t)1 << KTM_BATCH_BITS) - 1;
/* Without a wanted error the trials stop at this one, or after this much counted work if they have
 * a rough result. With nothing kept they give up after some more. */
static const double default_error = 3e-3, rough_error = 0.1;
static const double default_seconds = 1.2, search_seconds = 2;

/* Channel by channel, as the cross section is, so that the Poisson numbers of candidates add no
 * noise. */
static void evaluate(const ktm_generator *generator, const ktm_sub_batch_workspace *workspace,
                     ktm_trials *trials) {
  *trials = (ktm_trials){.batches = trials->batches + 1, .tally = workspace->tally};
  double candidates = 0, candidates_per_event = 0;
  for (int c = 0; c < generator->model->channel_count; c++) {
    const double rate = generator->unweighting.channel[c].candidates_per_event;
    ktm_channel_tally counts = workspace->selected[c];
    counts.candidates = workspace->tally.channel[c].candidates;
    const ktm_cross_section chance = ktm_channel_cross_section(&counts);
    trials->kept += counts.weight;
    trials->share += rate * chance.pb;
    trials->share_error = hypot(trials->share_error, rate * chance.error_pb);
    candidates += (double)counts.candidates;
    candidates_per_event += rate;
  }
  trials->made = candidates / candidates_per_event;
  trials->seconds =
      trials->made * ktm_generator_seconds_per_event(generator) * generator->selected_share;
  trials->cross_section = ktm_normalisation_of(&trials->tally);
}

ktm_status ktm_make_trials(const ktm_generator *generator,
                           bool (*are_enough)(const ktm_trials *trials, const void *context),
                           const void *context, ktm_trials *trials, ktm_error *error) {
  const ktm_backend_methods *backend = generator->backend->methods;
  ktm_queue *queue;
  KTM_TRY(backend->queue_alloc(generator->backend, 0, ktm_sub_batches_size(generator, 1), &queue,
                               error));
  ktm_sub_batch_workspace workspace = {0};
  *trials = (ktm_trials){0};
  ktm_status status;
  do {
    ktm_store_clear(&workspace.store);
    status = ktm_run_sub_batch(generator, (ktm_sub_batch){.batch = last_batch - trials->batches},
                               queue, generator->batch_events, SIZE_MAX, &workspace, error);
    evaluate(generator, &workspace, trials);
  } while (status == KTM_OK && !are_enough(trials, context));
  ktm_sub_batch_workspace_free(&workspace);
  backend->queue_free(queue);
  return status;
}

static bool reach_wanted_error(const ktm_trials *trials, const void *context) {
  const double wanted = *(const double *)context;
  const bool is_late = trials->seconds > default_seconds;
  if (trials->kept == 0) return trials->seconds > search_seconds;
  const double enough = wanted > 0 ? wanted : (is_late ? rough_error : default_error);
  return trials->kept >= 100 && trials->share_error <= enough * trials->share &&
         trials->cross_section.error_pb <= enough * trials->cross_section.pb;
}

ktm_status ktm_measure_selection(const ktm_generator *generator, ktm_tally *tally, double *share,
                                 ktm_error *error) {
  ktm_trials trials;
  KTM_TRY(ktm_make_trials(generator, reach_wanted_error,
                          &generator->settings->sampling.normalisation_error, &trials, error));
  if (trials.kept == 0)
    return ktm_fail(error, KTM_BAD_INPUT, "none of the trial events passes the cuts: loosen them");
  *tally = trials.tally;
  tally->errors.unit_weight = trials.share_error / trials.share;
  *share = trials.share;
  return KTM_OK;
}
