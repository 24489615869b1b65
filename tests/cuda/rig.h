/* A model with a CUDA back end, and jobs for it. A failure fails the test. */
#ifndef KTM_TESTS_CUDA_RIG_H
#define KTM_TESTS_CUDA_RIG_H

#include "host/backend/backend.h"
#include "host/merging/weighting.h"
#include "ktmerge/run.h"

#include <criterion/criterion.h>

#define ASSERT_OK(call)                                                                            \
  do {                                                                                             \
    ktm_error error = {0};                                                                         \
    if ((call) != KTM_OK) cr_assert_fail("%s", error.message);                                     \
  } while (0)

#define QUICK_RUN "--max-partons 3 --normalisation-error 0.1"

typedef struct {
  ktm_settings *settings;
  ktm_weighting *weighting;
  ktm_model *model;
} rig;

/* The flags are those of `run`. */
rig open_rig(const char *flags);
void close_rig(rig *setup);

/* Jobs of every channel and kind, mixed up, of sizes from 0 to `largest`. */
void make_jobs(const rig *setup, uint32_t largest, ktm_job *jobs, size_t count);

/* ktm_run with these flags, which are a printf format. */
ktm_status run_with(ktm_run_result *result, ktm_error *error, const char *flags, ...)
    __attribute__((format(printf, 3, 4)));

/* Submits and collects, on a new queue that the caller frees. */
ktm_queue *run_on_queue(ktm_backend *backend, const ktm_job *jobs, size_t count,
                        const ktm_job_result **results);

/* Fails the test unless they are equal to the last bit. */
void expect_equal_results(const ktm_job *jobs, size_t count, const ktm_job_result *a,
                          const ktm_job_result *b);

#endif
