/* A sub-batch: a job for each channel, and the finished events that come of them.
 *
 * Each job has a Poisson number of candidates, and the accepted ones are shuffled. So the events
 * are independent draws from the merged cross section, and a batch may stop at any one of them.
 * Steering by cuts adds the few events that share their hard partons. */
#ifndef KTM_HOST_GENERATE_SUB_BATCH_H
#define KTM_HOST_GENERATE_SUB_BATCH_H

#include "host/generate/finished_events.h"

void ktm_sub_batch_workspace_free(ktm_sub_batch_workspace *workspace);

/* The size of a submission of this many sub-batches. */
ktm_queue_size ktm_sub_batches_size(const ktm_generator *generator, size_t sub_batches);

/* Fills a job for each channel, so that `missing` events are likely to come out. */
void ktm_plan_sub_batch(const ktm_generator *generator, ktm_sub_batch sub_batch, size_t missing,
                        ktm_job *jobs);

/* Showers and selects, and adds events to the store until it holds `wanted`. All of the sub-batch's
 * candidates go into the tally. */
ktm_status ktm_finish_sub_batch(const ktm_generator *generator, ktm_sub_batch sub_batch,
                                const ktm_job *jobs, const ktm_job_result *results, size_t wanted,
                                ktm_sub_batch_workspace *workspace, ktm_error *error);

/* All three steps on an idle queue. */
ktm_status ktm_run_sub_batch(const ktm_generator *generator, ktm_sub_batch sub_batch,
                             ktm_queue *queue, size_t missing, size_t wanted,
                             ktm_sub_batch_workspace *workspace, ktm_error *error);

#endif
