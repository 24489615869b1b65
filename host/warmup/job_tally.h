/* Checks a finished job, and adds it to its channel's tally. */
#ifndef KTM_HOST_WARMUP_JOB_TALLY_H
#define KTM_HOST_WARMUP_JOB_TALLY_H

#include "host/backend/backend.h"
#include "host/base/error.h"
#include "host/event/tally.h"

/* A weight, or a sum of weights, that is not finite fails the run. */
static inline ktm_status ktm_check_weight(double weight, int partons, ktm_error *error) {
  if (isfinite(weight)) return KTM_OK;
  return ktm_fail(error, KTM_FAILED, "a %d-parton weight is not finite", partons);
}

/* `factor` multiplies the weights, which are checked. */
static inline ktm_status ktm_tally_job(ktm_channel_tally *tally, int partons, const ktm_job *job,
                                       const ktm_job_sums *sums, double factor, ktm_error *error) {
  KTM_TRY(ktm_check_weight(sums->weight2, partons, error));
  const ktm_channel_tally part = {.partons = (uint64_t)partons,
                                  .candidates = job->candidates,
                                  .passed_cut = sums->passed_cut,
                                  .amplitude_calls = sums->survivors - sums->dropped,
                                  .accepted = sums->accepted,
                                  .weight = factor * sums->weight,
                                  .weight2 = factor * factor * sums->weight2};
  ktm_channel_tally_add(tally, &part);
  return KTM_OK;
}

#endif
