#include "host/generate/request_span.h"

#include "host/generate/sub_batch.h"

#include <sys/param.h>

enum { LONGEST_SPAN = 1024 };
/* A multiplicity with less of the work than this is not worth waiting for. */
static const double least_share = 0.01;

/* Of one batch. */
typedef struct {
  double refining, accepting; /* in full launches */
  double seconds;
} multiplicity_load;

size_t ktm_request_span(const ktm_generator *generator, const ktm_backend *backend) {
  const size_t most = backend->most_events / ktm_sub_batches_size(generator, 1).events;
  if (most <= 1) return 1;
  ktm_job jobs[KTM_MAX_CHANNELS];
  ktm_plan_sub_batch(generator, (ktm_sub_batch){0}, generator->batch_events, jobs);
  multiplicity_load loads[KTM_MAX_PARTONS + 1] = {0};
  double seconds = 0;
  for (int c = 0; c < generator->model->channel_count; c++) {
    const ktm_channel_unweighting *channel = &generator->unweighting.channel[c];
    const double candidates = jobs[c].candidates;
    multiplicity_load *load = &loads[generator->model->channel[c].partons];
    load->refining +=
        candidates * channel->refinements_per_candidate / (double)backend->filling_refinements[c];
    load->accepting +=
        candidates * channel->amplitudes_per_candidate / (double)backend->filling_amplitudes[c];
    load->seconds += candidates * channel->seconds_per_candidate;
    seconds += candidates * channel->seconds_per_candidate;
  }
  double span = 1;
  for (const multiplicity_load *load = loads; load <= loads + KTM_MAX_PARTONS; load++) {
    if (load->seconds < least_share * seconds) continue;
    if (load->refining > 0) span = fmax(span, ceil(1 / load->refining));
    if (load->accepting > 0) span = fmax(span, ceil(1 / load->accepting));
  }
  return (size_t)fmin(span, (double)MIN(most, LONGEST_SPAN));
}
