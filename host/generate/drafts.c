#include "host/generate/drafts.h"

#include "host/base/error.h"

static ktm_status extend(ktm_drafter *drafter, const ktm_job *jobs, const ktm_job_result *results,
                         ktm_draft *draft, ktm_error *error) {
  ktm_sub_batch_workspace *workspace = &drafter->workspace;
  workspace->store = draft->store;
  workspace->tally = draft->tally;
  const ktm_status status =
      ktm_finish_sub_batch(drafter->generator, draft->next, jobs, results,
                           drafter->generator->batch_events, workspace, error);
  draft->store = workspace->store;
  draft->tally = workspace->tally;
  workspace->store = (ktm_event_store){0};
  draft->next.index++;
  return status;
}

ktm_status ktm_begin_draft(ktm_drafter *drafter, ktm_sub_batch first, const ktm_job *jobs,
                           const ktm_job_result *results, ktm_draft *draft, ktm_error *error) {
  ktm_store_clear(&draft->store);
  draft->tally = (ktm_tally){0};
  draft->next = first;
  return extend(drafter, jobs, results, draft, error);
}

bool ktm_may_fall_short(const ktm_generator *generator, const ktm_job_result *results) {
  size_t accepted = 0;
  for (int c = 0; c < generator->model->channel_count; c++)
    accepted += results[c].sums.accepted;
  return generator->selects || accepted < generator->batch_events;
}

ktm_status ktm_drafter_check(const ktm_drafter *drafter, ktm_error *error) {
  if (atomic_load(&drafter->cancelled) || ktm_should_stop(&drafter->generator->monitor))
    return ktm_fail(error, KTM_STOPPED, "stopped");
  return KTM_OK;
}

static size_t missing_in(const ktm_drafter *drafter, const ktm_draft *draft) {
  return drafter->generator->batch_events - draft->store.count;
}

ktm_status ktm_top_up(ktm_drafter *drafter, ktm_draft *drafts, size_t count, ktm_error *error) {
  const ktm_generator *generator = drafter->generator;
  const size_t channels = (size_t)generator->model->channel_count;
  for (;;) {
    size_t planned = 0;
    for (const ktm_draft *draft = drafts; draft < drafts + count; draft++) {
      if (missing_in(drafter, draft) == 0) continue;
      if (draft->next.index >> KTM_SUB_BATCH_BITS)
        return ktm_fail(error, KTM_FAILED, "too few events pass to fill a batch: loosen the cuts");
      ktm_plan_sub_batch(generator, draft->next, missing_in(drafter, draft),
                         drafter->jobs + planned);
      planned += channels;
    }
    if (planned == 0) return KTM_OK;
    KTM_TRY(ktm_drafter_check(drafter, error));
    const ktm_job_result *results;
    KTM_TRY(generator->backend->methods->submit(drafter->queue, drafter->jobs, planned, error));
    KTM_TRY(generator->backend->methods->collect(drafter->queue, &results, error));
    size_t used = 0;
    for (ktm_draft *draft = drafts; draft < drafts + count; draft++) {
      if (missing_in(drafter, draft) == 0) continue;
      if (used > 0) KTM_TRY(ktm_drafter_check(drafter, error));
      KTM_TRY(extend(drafter, drafter->jobs + used, results + used, draft, error));
      used += channels;
    }
  }
}
