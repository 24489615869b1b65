#include "host/run/selection.h"

#include "host/base/error.h"
#include "host/run/round.h"

/* Runs never reach the batch indices that the trials count down from. */
static const uint64_t last_batch = ((uint64_t)1 << KTM_BATCH_BITS) - 1;
/* Without a wanted error the trials stop at this one, or after this many batches if they have a
 * rough result. With nothing kept they give up after as many. */
static const double default_error = 3e-3, rough_error = 0.1;
enum { DEFAULT_BATCHES = 256 };

static ktm_status run_trials(const ktm_generator *generator, ktm_queue *queue,
                             ktm_round_workspace *workspace, double *share, ktm_error *error) {
  const double wanted = generator->settings->sampling.normalisation_error;
  const ktm_tally nothing = {0};
  double kept = 0;
  for (uint64_t batch = 0;; batch++) {
    ktm_store_clear(&workspace->store);
    KTM_TRY(ktm_run_round(generator, (ktm_round){last_batch - batch, 0}, queue,
                          generator->batch_events, SIZE_MAX, workspace, error));
    kept += (double)workspace->store.count;
    double candidates = 0, candidates_per_event = 0;
    for (int c = 0; c < generator->model->channel_count; c++) {
      candidates += (double)workspace->tally.channel[c].candidates;
      candidates_per_event += generator->recipe.channel[c].candidates_per_event;
    }
    const double trials = candidates / candidates_per_event;
    if (kept == 0 && batch >= DEFAULT_BATCHES)
      return ktm_fail(error, KTM_BAD_INPUT,
                      "none of %.0f trial events passes the cuts: loosen them, or make the wanted "
                      "events less rare with min-partons or enhance",
                      trials);
    ktm_summary summary;
    ktm_summarise(&workspace->tally, &nothing, &summary);
    const double enough =
        wanted > 0 ? wanted : (batch < DEFAULT_BATCHES ? default_error : rough_error);
    if (kept >= 100 && summary.cross_section.error_pb <= enough * summary.cross_section.pb) {
      *share = kept / trials;
      return KTM_OK;
    }
  }
}

ktm_status ktm_measure_selection(const ktm_generator *generator, ktm_tally *tally, double *share,
                                 ktm_error *error) {
  const ktm_backend_methods *backend = generator->backend->methods;
  ktm_queue *queue;
  KTM_TRY(
      backend->queue_alloc(generator->backend, 0, ktm_rounds_size(generator, 1), &queue, error));
  ktm_round_workspace workspace = {0};
  ktm_status status = run_trials(generator, queue, &workspace, share, error);
  *tally = workspace.tally;
  ktm_round_workspace_free(&workspace);
  backend->queue_free(queue);
  return status;
}
