/* Runs many candidates of one channel for the warm-up or for xsec, on several threads, and hands
 * back the results in an order that does not depend on them. */
#ifndef KTM_HOST_RUN_SURVEY_H
#define KTM_HOST_RUN_SURVEY_H

#include "host/backend/backend.h"

typedef struct ktm_survey ktm_survey;

/* Called on the thread of ktm_survey_run. */
typedef ktm_status ktm_survey_reader(void *context, const ktm_job *job,
                                     const ktm_job_result *result, ktm_error *error);

typedef struct {
  int channel;
  uint64_t candidates;
  double screen_threshold;
  double survival; /* roughly the share of candidates that survive the screen */
  /* Training stops at the screen, and does not depend on the seed: every seed gets the same
   * sampler. Integration gives weighted events. */
  bool training;
  bool single; /* screen in single precision */
  ktm_survey_reader *read;
  void *context;
} ktm_survey_request;

ktm_status ktm_survey_alloc(ktm_backend *backend, const ktm_model *model, uint64_t seed,
                            int threads, const ktm_monitor *monitor, ktm_survey **survey,
                            ktm_error *error);
void ktm_survey_free(ktm_survey *survey);

/* Each call draws candidates that no earlier one drew. */
ktm_status ktm_survey_run(ktm_survey *survey, const ktm_survey_request *request, ktm_error *error);

/* The model's channels have changed. */
ktm_status ktm_survey_refresh(ktm_survey *survey, ktm_error *error);

#endif
