#include "host/warmup/store/maker.h"

#include "host/base/build_digest.h"
#include "host/base/error.h"

#include <gsl/gsl_version.h>
#include <stdio.h>
#include <unistd.h>
#include <zlib.h>

enum { PROBED_CANDIDATES = 128, MOST_PROBED_EMISSIONS = 2 };

/* The C library picks its code by processor, and each kind of GPU gets its own from the compiler.
 */
static ktm_status probe_rounding(ktm_backend *backend, const ktm_model *model,
                                 unsigned long *checksum, ktm_error *error) {
  ktm_job jobs[KTM_MAX_CHANNELS];
  const size_t count = (size_t)model->channel_count;
  for (int c = 0; c < model->channel_count; c++)
    jobs[c] = (ktm_job){.stream = ktm_stream_of(0, KTM_PURPOSE_SELF_TEST, 0, 0, (unsigned)c),
                        .screen_threshold = ktm_constant_of(1e-30),
                        .candidates = PROBED_CANDIDATES,
                        .channel = (uint8_t)c,
                        .screen_only = ktm_model_emissions(model, c) > MOST_PROBED_EMISSIONS};
  ktm_queue *queue;
  const ktm_job_result *results;
  KTM_TRY(backend->methods->queue_alloc(backend, 0, (ktm_queue_size){count, 0}, &queue, error));
  ktm_status status = backend->methods->submit(queue, jobs, count, error);
  if (status == KTM_OK) status = backend->methods->collect(queue, &results, error);
  *checksum = 0;
  for (size_t j = 0; j < count && status == KTM_OK; j++) {
    const ktm_job_result *result = &results[j];
    const bool has_events = !jobs[j].screen_only;
    for (uint32_t i = 0; i < (has_events ? result->sums.accepted : result->sums.survivors); i++) {
      const double weight = has_events ? result->events[i].weight : result->survivors[i].estimate;
      *checksum = crc32_z(*checksum, (const Bytef *)&weight, sizeof weight);
    }
  }
  backend->methods->queue_free(queue);
  return status;
}

ktm_status ktm_name_maker(ktm_backend *backend, const ktm_model *model, ktm_maker *maker,
                          ktm_error *error) {
  unsigned long rounding;
  KTM_TRY(probe_rounding(backend, model, &rounding, error));
  char c_library[32] = "libc";
#ifdef _CS_GNU_LIBC_VERSION
  confstr(_CS_GNU_LIBC_VERSION, c_library, sizeof c_library);
#endif
  snprintf(maker->text, sizeof maker->text, "%s, build %s, %s, GSL %s, %s, %s, rounding %08lx",
           model->process->name, ktm_build_digest, c_library, gsl_version, ktm_isa_name(model->isa),
           backend->name, rounding);
  return KTM_OK;
}
