#include "host/generate/request_span.h"

#include "host/generate/sub_batch.h"

#include <sys/param.h>

enum { LONGEST_SPAN = 1024 };
/* A multiplicity with less of the work than this is not worth waiting for. */
static const double least_share = 0.01;

size_t ktm_request_span(const ktm_generator *generator, const ktm_backend *backend) {
  const size_t most = backend->most_events / ktm_sub_batches_size(generator, 1).events;
  if (most <= 1) return 1;
  ktm_job jobs[KTM_MAX_CHANNELS];
  ktm_plan_sub_batch(generator, (ktm_sub_batch){0}, generator->batch_events, jobs);
  /* Of one batch, by the number of partons. */
  double launches[KTM_MAX_PARTONS + 1] = {0}, seconds[KTM_MAX_PARTONS + 1] = {0}, total = 0;
  for (int c = 0; c < generator->model->channel_count; c++) {
    const ktm_channel_unweighting *channel = &generator->unweighting.channel[c];
    const int partons = generator->model->channel[c].partons;
    launches[partons] += jobs[c].candidates * channel->amplitudes_per_candidate /
                         (double)backend->filling_amplitudes[c];
    seconds[partons] += jobs[c].candidates * channel->seconds_per_candidate;
    total += jobs[c].candidates * channel->seconds_per_candidate;
  }
  double span = 1;
  for (int partons = 0; partons <= KTM_MAX_PARTONS; partons++)
    if (launches[partons] > 0 && seconds[partons] >= least_share * total)
      span = fmax(span, ceil(1 / launches[partons]));
  return (size_t)fmin(span, (double)MIN(most, LONGEST_SPAN));
}
